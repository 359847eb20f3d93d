/* ---- The watch: judging an action ---- */

@if timed
/* Reports the first miss and returns true, or else ends the quiet times that are over. */
static bool xx_check_clocks(xx_watch *w)
{
@if deadlines
    xx_miss first;
    first.deadline = XX_DEADLINES;
    first.late_by = 0U;
    if (xx_find_earlier_miss(w, &w->slice, &first)) {
        xx_stop(&w->slice, first.deadline);
        xx_complain(w, XX_MISSED, first.deadline, XX_READ(w->triggers[first.deadline]));
        return true;
    }
@end
@if quiet_times
    xx_end_quiet_times(w, &w->slice);
@end
    return false;
}

@end
/* Returns whether the action fitted. */
static bool xx_judge(xx_watch *w, size_t action@effect_parameter@)
{
@if quiet_times
    for (size_t at = 0U; at < XX_QUIET_TIMES; at++) {
        if (xx_is_early(&w->slice, effect, at)) {
            xx_complain(w, XX_TOO_EARLY, at, action);
        }
    }
@end
    if (xx_take(w, &w->slice, action@effect@)) {
        return true;
    }
    xx_complain(w, XX_UNEXPECTED, 0U, action);
    if (w->config->recovery != XX_SKIP) {
        w->has_failed = w->config->recovery == XX_STAY_FAILED;
        xx_jump(&w->slice, w->has_failed ? &w->slice.monitor : &w->origin);
        (void)xx_take(w, &w->slice, action@effect@);
    }
    return false;
}

