/* ---- The watch: judging an action ---- */

@if deadlines
/* Reports the first miss of any slice, and returns whether there was one. */
static bool xx_report_first_miss(xx_watch *w)
{
    xx_miss first;
    first.deadline = XX_DEADLINES;
    first.late_by = 0U;
    size_t place = 0U;
    for (size_t at = 0U; at <= w->len; at++) {
        if (xx_find_earlier_miss(w, &w->slots[at].slice, &first)) {
            place = at;
        }
    }
    const size_t deadline = first.deadline;
    if (deadline == XX_DEADLINES) {
        return false;
    }
    xx_complain(w, XX_MISSED, deadline, XX_READ(w->triggers[deadline]), &w->slots[place]);
    xx_stop(&w->slots[place].slice, deadline);
    if (place == 0U) {
        /* The slots' copies of this deadline are the same miss. */
        for (size_t at = 1U; at <= w->len; at++) {
            if (w->slots[at].slice.starts[deadline] == w->slots[0].slice.starts[deadline]) {
                xx_stop(&w->slots[at].slice, deadline);
            }
        }
    }
    return true;
}

@end
@if timed
/* Reports the first miss and returns true, or else ends the quiet times that are over. No clock
 * runs out within `calm_for` of `checked_at`, so most calls look at none. */
static bool xx_check_clocks(xx_watch *w)
{
    if ((w->now - w->checked_at) < w->calm_for) {
        return false;
    }
@if deadlines
    if (xx_report_first_miss(w)) {
        return true;
    }
@end
@if quiet_times
    for (size_t at = 0U; at <= w->len; at++) {
        xx_end_quiet_times(w, &w->slots[at].slice);
    }
@end
    xx_free_merged(w, 1U);
    /* A clock that starts later runs for its whole limit. */
    uint32_t calm_for = UINT32_MAX;
    for (size_t at = 0U; at < (XX_DEADLINES + XX_QUIET_TIMES); at++) {
        if (w->clock->limits[at] < calm_for) {
            calm_for = w->clock->limits[at];
        }
    }
    for (size_t at = 0U; at <= w->len; at++) {
        calm_for = xx_soonest(w, &w->slots[at].slice, w->now, XX_DEADLINES + XX_QUIET_TIMES, calm_for);
    }
    w->calm_for = calm_for;
    w->checked_at = w->now;
    return false;
}

@end
static void xx_fail(xx_watch *w)
{
    w->has_failed = true;
    for (size_t at = 0U; at <= w->len; at++) {
        xx_jump(&w->slots[at].slice, &w->slots[at].slice.monitor);
    }
    xx_free_merged(w, 1U);
}

/* Judges an action of one value's slice, and returns whether it fitted and found a slot. */
static bool xx_judge_one(xx_watch *w, size_t action@effect_parameter@, xx_key key)
{
    xx_slot slot;
    size_t place = xx_fetch(w, key, &slot);
@if quiet_times
    for (size_t at = 0U; at < XX_QUIET_TIMES; at++) {
        if (xx_is_early(&slot.slice, effect, at)) {
            xx_complain(w, XX_TOO_EARLY, at, action, &slot);
        }
    }
@end
    const bool fits = xx_take(w, &slot.slice, action@effect@);
    if (!fits) {
        xx_complain(w, XX_UNEXPECTED, 0U, action, &slot);
        if (slot.is_doubtful) {
            xx_copy_slice(&slot.slice, &w->slots[0].slice);
        } else if (w->config->recovery == XX_SKIP) {
            return false;
        } else if (w->config->recovery == XX_STAY_FAILED) {
            xx_fail(w);
            return false;
        } else {
            if (w->config->recovery == XX_RESTART) {
                xx_jump_all(w, &w->origin);
                place = 0U;
            }
            xx_jump(&slot.slice, &w->origin);
            (void)xx_take(w, &slot.slice, action@effect@);
        }
    }
    if (!xx_store(w, place, &slot)) {
        xx_copy_slice(&slot.slice, &w->slots[0].slice);
        xx_complain(w, XX_TABLE_FULL, 0U, action, &slot);
        return false;
    }
    return fits;
}

static bool xx_refuses(const xx_watch *w, const xx_slice *slice, size_t action)
{
    xx_monitor trial;
    xx_copy_monitor(&trial, &slice->monitor);
    return !w->step(trial.cells, action);
}

@if quiet_times
/* Reports each quiet time that an action with no key is too early for: once if it is so for the
 * values never seen, and else for each slot. */
static void xx_report_early(xx_watch *w, size_t action, const xx_effect *effect)
{
    for (size_t quiet_time = 0U; quiet_time < XX_QUIET_TIMES; quiet_time++) {
        const size_t last = xx_is_early(&w->slots[0].slice, effect, quiet_time) ? 0U : (size_t)w->len;
        for (size_t at = 0U; at <= last; at++) {
            if (xx_is_early(&w->slots[at].slice, effect, quiet_time)) {
                xx_complain(w, XX_TOO_EARLY, quiet_time, action, &w->slots[at]);
            }
        }
    }
}

@end
/* Judges an action of every slice, and returns whether it fitted all. A refusal is reported once if
 * the values never seen have it, and else for each slot. */
static bool xx_judge_all(xx_watch *w, size_t action@effect_parameter@)
{
@if quiet_times
    xx_report_early(w, action, effect);
@end
    const bool unseen_refuse = xx_refuses(w, &w->slots[0].slice, action);
    bool is_violation = unseen_refuse;
    bool fits = !unseen_refuse;
    if (unseen_refuse) {
        xx_complain(w, XX_UNEXPECTED, 0U, action, &w->slots[0]);
    }
    for (size_t at = 1U; at <= w->len; at++) {
        xx_slot *const slot = &w->slots[at];
        if (xx_refuses(w, &slot->slice, action)) {
            fits = false;
            if (!unseen_refuse) {
                xx_complain(w, XX_UNEXPECTED, 0U, action, slot);
            }
            if (slot->is_doubtful) {
                xx_copy_slice(&slot->slice, &w->slots[0].slice);
            } else {
                is_violation = true;
            }
        }
    }
    if (is_violation) {
        if (w->config->recovery == XX_SKIP) {
            xx_free_merged(w, 1U);
            return false;
        }
        if (w->config->recovery == XX_STAY_FAILED) {
            xx_fail(w);
            return false;
        }
        if (w->config->recovery == XX_RESTART) {
            xx_jump_all(w, &w->origin);
        }
    }
    for (size_t at = 0U; at <= w->len; at++) {
        xx_slice *const slice = &w->slots[at].slice;
        if (!xx_take(w, slice, action@effect@)) {
            /* Only the slices that refuse are joined midway. */
            xx_jump(slice, &w->origin);
            (void)xx_take(w, slice, action@effect@);
        }
    }
    xx_free_merged(w, 1U);
    return fits;
}

