/* ---- Keys ----
 *
 * This is parametric trace slicing with one parameter (Chen and Rosu, TACAS 2009). One monitor
 * follows all the values that have not been seen. A value starts as a copy of it, and has a slot
 * only while it differs from it. The tables give equal states to runs that can go on alike. */

static bool xx_is_same(const xx_monitor *one, const xx_monitor *other)
{
    for (size_t at = 0U; at < XX_CELLS; at++) {
        if (one->cells[at] != other->cells[at]) {
            return false;
        }
    }
    return true;
}

/* The slot of `key`, or else the first free one. */
static size_t xx_keyed_find(const xx_keyed *k, xx_key key)
{
    size_t at = 0U;
    while ((at < k->len) && (k->keys[at] != key)) {
        at++;
    }
    return at;
}

/* Gives a slot's place to the last one, if it has become like the values never seen. */
static void xx_keyed_free_if_merged(xx_keyed *k, size_t at)
{
    if (xx_is_same(&k->monitors[at], &k->unseen)) {
        k->len--;
        k->keys[at] = k->keys[k->len];
        xx_copy_monitor(&k->monitors[at], &k->monitors[k->len]);
    }
}

/* Steps the slice of `*key`, or with NULL every slice. If it returns false, nothing has changed. */
XX_SHARED bool xx_keyed_take(xx_keyed *k, size_t action, const xx_key *key,
                             bool (*step)(@cell@ *cells, size_t action));
XX_SHARED bool xx_keyed_take(xx_keyed *k, size_t action, const xx_key *key,
                             bool (*step)(@cell@ *cells, size_t action))
{
    xx_monitor trial;
    if (key == NULL) {
        for (size_t at = 0U; at < k->len; at++) {
            xx_copy_monitor(&trial, &k->monitors[at]);
            if (!step(trial.cells, action)) {
                return false;
            }
        }
        if (!step(k->unseen.cells, action)) {
            return false;
        }
        /* From the end, so that the slot that fills a gap has had its step. */
        for (size_t end = k->len; end > 0U; end--) {
            (void)step(k->monitors[end - 1U].cells, action);
            xx_keyed_free_if_merged(k, end - 1U);
        }
        return true;
    }
    const size_t place = xx_keyed_find(k, *key);
    if (place < k->len) {
        const bool fits = step(k->monitors[place].cells, action);
        xx_keyed_free_if_merged(k, place);
        return fits;
    }
    xx_copy_monitor(&trial, &k->unseen);
    if (!step(trial.cells, action)) {
        return false;
    }
    if (!xx_is_same(&trial, &k->unseen)) {
        if (place >= XX_SLOTS) {
            return false;
        }
        k->keys[place] = *key;
        xx_copy_monitor(&k->monitors[place], &trial);
        k->len++;
    }
    return true;
}

