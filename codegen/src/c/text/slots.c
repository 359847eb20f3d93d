/* ---- The watch: its slots ----
 *
 * Slot 0 is for the values never seen. Slots 1 to `len` are in rising order of key, so that the
 * order of reports does not depend on the run's past. `lost` has a bit for each key that has found
 * no slot, by its lowest five bits. */

static uint32_t xx_lost_bit(xx_key key)
{
    const uint32_t low_bits = (uint32_t)key;
    const uint32_t one = 1U;
    return one << (low_bits % 32U);
}

static void xx_copy_slice(xx_slice *to, const xx_slice *from)
{
    xx_copy_bytes((volatile uint8_t *)to, (const uint8_t *)from, sizeof(*to));
}

static void xx_copy_slot(xx_slot *to, const xx_slot *from)
{
    xx_copy_bytes((volatile uint8_t *)to, (const uint8_t *)from, sizeof(*to));
}

/* Whether a slice has the same future as the values never seen. */
static bool xx_has_merged(const xx_watch *w, const xx_slice *slice)
{
    const xx_slice *const unseen = &w->slots[0].slice;
    if (!xx_is_same(&slice->monitor, &unseen->monitor)) {
        return false;
    }
@if timed
    for (size_t at = 0U; at < (XX_DEADLINES + XX_QUIET_TIMES); at++) {
        const bool is_running = xx_is_running(slice, at);
        if ((is_running != xx_is_running(unseen, at))
            || (is_running && (slice->starts[at] != unseen->starts[at]))) {
            return false;
        }
    }
@end
    return true;
}

/* Frees the slots that have merged, of those from `first` on. */
static void xx_free_merged(xx_watch *w, size_t first)
{
    size_t kept = first - 1U;
    for (size_t at = first; at <= w->len; at++) {
        if (!xx_has_merged(w, &w->slots[at].slice)) {
            kept++;
            if (kept != at) {
                xx_copy_slot(&w->slots[kept], &w->slots[at]);
            }
        }
    }
    w->len = (uint16_t)kept;
}

/* Puts every value at the state of `m`, with no clock running. */
static void xx_jump_all(xx_watch *w, const xx_monitor *m)
{
    xx_jump(&w->slots[0].slice, m);
    w->len = 0U;
    w->lost = 0U;
}

/* Copies the slot of `key` to `slot` and returns its place, or else makes a new one and returns 0. */
static size_t xx_fetch(const xx_watch *w, xx_key key, xx_slot *slot)
{
    for (size_t at = 1U; at <= w->len; at++) {
        if (w->slots[at].key == key) {
            xx_copy_slot(slot, &w->slots[at]);
            return at;
        }
    }
    xx_copy_slot(slot, &w->slots[0]);
    slot->key = key;
    slot->is_doubtful = (w->lost & xx_lost_bit(key)) != 0U;
    return 0U;
}

/* Keeps a slot that was fetched from `place`, unless it has merged. If there is no room, it notes
 * that the key is lost and returns false. */
static bool xx_store(xx_watch *w, size_t place, const xx_slot *slot)
{
    const bool has_merged = xx_has_merged(w, &slot->slice);
    if (place != 0U) {
        xx_copy_slot(&w->slots[place], slot);
        if (has_merged) {
            xx_free_merged(w, place);
        }
        return true;
    }
    if (has_merged) {
        return true;
    }
    if (w->len >= XX_SLOTS) {
        w->lost |= xx_lost_bit(slot->key);
        return false;
    }
    size_t last = w->len;
    while ((last > 0U) && (w->slots[last].key > slot->key)) {
        xx_copy_slot(&w->slots[last + 1U], &w->slots[last]);
        last--;
    }
    xx_copy_slot(&w->slots[last + 1U], slot);
    w->len++;
    return true;
}

