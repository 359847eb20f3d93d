/* ---- The watch: one slice, which is a monitor with its clocks ---- */

@if timed
/* What an action does, with a bit for each clock. It lies in flash. */
typedef struct {
@if deadlines
    @deadline_mask@ stops;
    @deadline_mask@ starts;
@end
@if quiet_times
    @quiet_mask@ forbidden_by;
    @quiet_mask@ ends_quiet;
    @quiet_mask@ starts_quiet;
@end
} xx_effect;

static bool xx_has_bit(uint32_t bits, size_t place)
{
    return ((bits >> place) & 1U) != 0U;
}

static uint32_t xx_bit(size_t place)
{
    return (uint32_t)1U << place;
}

static uint32_t xx_read_clock(const xx_watch *w)
{
    return w->clock->now() << w->clock->shift;
}

@end
/* Goes to the state of `m`, and stops every clock. */
static void xx_jump(xx_slice *slice, const xx_monitor *m)
{
    xx_copy_monitor(&slice->monitor, m);
@if deadlines
    slice->deadlines = 0U;
@end
@if quiet_times
    slice->quiet_times = 0U;
@end
}

@if timed
/* Steps a slice and its clocks, or returns false and leaves it as it is. A deadline that runs keeps
 * its start, and a quiet time starts afresh. */
@else
/* Steps a slice, or returns false and leaves it as it is. */
@end
static bool xx_take(const xx_watch *w, xx_slice *slice, size_t action@effect_parameter@)
{
@if timed
    if (!w->step(slice->monitor.cells, action)) {
        return false;
    }
@if deadlines
    const uint32_t going_on = slice->deadlines & ~(uint32_t)XX_READ(effect->stops);
    slice->deadlines = (@deadline_mask@)(going_on | XX_READ(effect->starts));
    for (size_t at = 0U; at < XX_DEADLINES; at++) {
        if (!xx_has_bit(going_on, at)) {
            slice->starts[at] = w->now;
        }
    }
@end
@if quiet_times
    const uint32_t starting = XX_READ(effect->starts_quiet);
    const uint32_t not_ended = slice->quiet_times & ~(uint32_t)XX_READ(effect->ends_quiet);
    slice->quiet_times = (@quiet_mask@)(not_ended | starting);
    for (size_t at = 0U; at < XX_QUIET_TIMES; at++) {
        if (xx_has_bit(starting, at)) {
            slice->starts[XX_DEADLINES + at] = w->now;
        }
    }
@end
    return true;
@else
    return w->step(slice->monitor.cells, action);
@end
}

@if deadlines
/* A deadline that is past. There is none while `deadline` is XX_DEADLINES. */
typedef struct {
    size_t deadline;
    uint32_t late_by;
} xx_miss;

/* Puts in `first` a miss of the slice that was due before it, or as early with a lower number, and
 * returns whether there was one. */
static bool xx_find_earlier_miss(const xx_watch *w, const xx_slice *slice, xx_miss *first)
{
    bool has_found = false;
    for (size_t at = 0U; at < XX_DEADLINES; at++) {
        const uint32_t elapsed = w->now - slice->starts[at];
        if (xx_has_bit(slice->deadlines, at) && (elapsed >= w->clock->limits[at])) {
            const uint32_t late_by = elapsed - w->clock->limits[at];
            if ((late_by > first->late_by) || ((late_by == first->late_by) && (at < first->deadline))) {
                first->deadline = at;
                first->late_by = late_by;
                has_found = true;
            }
        }
    }
    return has_found;
}

/* Stops a deadline, so that its miss is reported once. */
static void xx_stop(xx_slice *slice, size_t deadline)
{
    slice->deadlines = (@deadline_mask@)(slice->deadlines & ~xx_bit(deadline));
}

@end
@if quiet_times
/* Stops the quiet times that are over. */
static void xx_end_quiet_times(const xx_watch *w, xx_slice *slice)
{
    for (size_t at = 0U; at < XX_QUIET_TIMES; at++) {
        if ((w->now - slice->starts[XX_DEADLINES + at]) >= w->clock->limits[XX_DEADLINES + at]) {
            slice->quiet_times = (@quiet_mask@)(slice->quiet_times & ~xx_bit(at));
        }
    }
}

/* Whether an action with this effect is too early for a quiet time. */
static bool xx_is_early(const xx_slice *slice, const xx_effect *effect, size_t quiet_time)
{
    return xx_has_bit((uint32_t)slice->quiet_times & XX_READ(effect->forbidden_by), quiet_time);
}

@end
@if timed
/* Whether a clock runs. The quiet times come after the deadlines, as in `starts`. */
static bool xx_is_running(const xx_slice *slice, size_t clock)
{
@if !quiet_times
    return xx_has_bit(slice->deadlines, clock);
@end
@if !deadlines
    return xx_has_bit(slice->quiet_times, clock);
@end
@if deadlines
@if quiet_times
    return (clock < XX_DEADLINES) ? xx_has_bit(slice->deadlines, clock)
                                  : xx_has_bit(slice->quiet_times, clock - XX_DEADLINES);
@end
@end
}

/* The least of `soonest` and the time that is left on each running clock of the slice. The clocks
 * from the number `exact` on are taken to last for half the counter's range. */
static uint32_t xx_soonest(const xx_watch *w, const xx_slice *slice, uint32_t now, size_t exact,
                           uint32_t soonest)
{
    uint32_t least = soonest;
    for (size_t at = 0U; at < (XX_DEADLINES + XX_QUIET_TIMES); at++) {
        const uint32_t limit = (at < exact) ? w->clock->limits[at] : xx_bit(31U);
        const uint32_t elapsed = now - slice->starts[at];
        const uint32_t left = limit - ((elapsed > limit) ? limit : elapsed);
        if (xx_is_running(slice, at) && (left < least)) {
            least = left;
        }
    }
    return least;
}

/* A quiet time needs a poll only so that the counter does not come round to it again. */
XX_SHARED bool xx_until_poll(const xx_watch *w, uint32_t *ticks);
XX_SHARED bool xx_until_poll(const xx_watch *w, uint32_t *ticks)
{
    const uint32_t saved = xx_enter(w);
    const uint32_t now = xx_read_clock(w);
@if keyed
    uint32_t soonest = UINT32_MAX;
    for (size_t at = 0U; at <= w->len; at++) {
        soonest = xx_soonest(w, &w->slots[at].slice, now, XX_DEADLINES, soonest);
    }
@else
    const uint32_t soonest = xx_soonest(w, &w->slice, now, XX_DEADLINES, UINT32_MAX);
@end
    xx_leave(w, saved);
    if (soonest == UINT32_MAX) {
        return false;
    }
    *ticks = soonest >> w->clock->shift;
    return true;
}

@end
