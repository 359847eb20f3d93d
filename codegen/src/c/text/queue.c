/* ---- The watch: its critical section, its history and its queue ---- */

static uint32_t xx_enter(const xx_watch *w)
{
    return (w->config->enter != NULL) ? w->config->enter() : 0U;
}

static void xx_leave(const xx_watch *w, uint32_t saved)
{
    if (w->config->leave != NULL) {
        w->config->leave(saved);
    }
}

/* An assignment could become a call of memcpy, and so could a loop without `volatile`. */
static void xx_copy_bytes(volatile uint8_t *to, const uint8_t *from, size_t len)
{
    for (size_t at = 0U; at < len; at++) {
        to[at] = from[at];
    }
}

XX_SHARED void xx_clear(xx_watch *w);
XX_SHARED void xx_clear(xx_watch *w)
{
    volatile uint8_t *const bytes = (volatile uint8_t *)w;
    for (size_t at = 0U; at < sizeof(*w); at++) {
        bytes[at] = 0U;
    }
}

/* `at` modulo `len`, for up to two rounds. Small processors cannot divide. */
static size_t xx_wrapped(size_t at, size_t len)
{
    size_t place = at;
    if (place >= len) {
        place -= len;
    }
    return place;
}

/* Counts an action, and keeps it in the history. */
@if keyed
static void xx_remember(xx_watch *w, size_t action, const xx_key *key)
@else
static void xx_remember(xx_watch *w, size_t action)
@end
{
    const size_t at = w->history_next;
    w->history[at] = (@number@)action;
@if keyed
    w->history_has_key[at] = key != NULL;
    w->history_keys[at] = (key != NULL) ? *key : (xx_key)0U;
@end
    w->history_next = (uint8_t)xx_wrapped(at + 1U, XX_HISTORY);
    if (w->history_len < XX_HISTORY) {
        w->history_len++;
    }
    w->count++;
}

@if keyed
/* Queues a report of a fault in the slice of `slot`. One that may come only from an action that was
 * lost is put down to the full table. */
static void xx_complain(xx_watch *w, uint8_t fault, size_t clock, size_t action,
                        const xx_slot *slot)
@else
/* Queues a report of a fault. */
static void xx_complain(xx_watch *w, uint8_t fault, size_t clock, size_t action)
@end
{
    if (w->queue_len >= XX_QUEUE) {
        if (w->dropped < UINT32_MAX) {
            w->dropped++;
        }
        return;
    }
    xx_report *const r = &w->queue[xx_wrapped((size_t)w->queue_oldest + w->queue_len, XX_QUEUE)];
    w->queue_len++;
    r->count = w->count;
    r->action = (@number@)action;
    r->fault = fault;
    r->clock = (uint8_t)clock;
    r->instance = w->config->instance;
@if keyed
    if (slot->is_doubtful) {
        r->fault = XX_TABLE_FULL;
        r->clock = 0U;
    }
    r->has_key = slot != &w->slots[0];
    r->key = slot->key;
    xx_copy_monitor(&r->monitor, &slot->slice.monitor);
    r->history_len = 0U;
    for (size_t age = w->history_len; age > 0U; age--) {
        const size_t at = xx_wrapped(((size_t)w->history_next + XX_HISTORY) - age, XX_HISTORY);
        if (!w->history_has_key[at] || (r->has_key && (w->history_keys[at] == r->key))) {
            r->history[r->history_len] = w->history[at];
            r->history_len++;
        }
    }
@else
    xx_copy_monitor(&r->monitor, &w->slice.monitor);
    const size_t len = w->history_len;
    const size_t oldest = ((size_t)w->history_next + XX_HISTORY) - len;
    r->history_len = (uint8_t)len;
    for (size_t at = 0U; at < len; at++) {
        r->history[at] = w->history[xx_wrapped(oldest + at, XX_HISTORY)];
    }
@end
}

XX_SHARED bool xx_dequeue(xx_watch *w, xx_report *r);
XX_SHARED bool xx_dequeue(xx_watch *w, xx_report *r)
{
    const uint32_t saved = xx_enter(w);
    const bool has_report = w->queue_len > 0U;
    if (has_report) {
        const size_t oldest = w->queue_oldest;
        w->queue_oldest = (uint8_t)xx_wrapped(oldest + 1U, XX_QUEUE);
        w->queue_len--;
        xx_copy_bytes((volatile uint8_t *)r, (const uint8_t *)&w->queue[oldest], sizeof(*r));
    }
    xx_leave(w, saved);
    return has_report;
}

