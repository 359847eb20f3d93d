@if timed
/* Enters the critical section, with every miss reported and `now` set. It lets interrupts in after
 * each miss, so that they are never masked for more than one. */
static uint32_t xx_catch_up(xx_watch *w)
{
    for (;;) {
        const uint32_t saved = xx_enter(w);
        w->now = xx_read_clock(w);
        if (!xx_check_clocks(w)) {
            return saved;
        }
        xx_leave(w, saved);
    }
}

XX_SHARED void xx_poll(xx_watch *w);
XX_SHARED void xx_poll(xx_watch *w)
{
    const uint32_t saved = xx_catch_up(w);
    xx_leave(w, saved);
}

@end
XX_SHARED bool xx_run(xx_watch *w, size_t action@effect_parameter@@key_parameter@);
XX_SHARED bool xx_run(xx_watch *w, size_t action@effect_parameter@@key_parameter@)
{
    bool fits = false;
@if timed
    const uint32_t saved = xx_catch_up(w);
@else
    const uint32_t saved = xx_enter(w);
@end
    if (!w->has_failed) {
@if keyed
        fits = (key != NULL) ? xx_judge_one(w, action@effect@, *key) : xx_judge_all(w, action@effect@);
        xx_remember(w, action, key);
@else
        fits = xx_judge(w, action@effect@);
        xx_remember(w, action);
@end
    }
    xx_leave(w, saved);
    return fits;
}

