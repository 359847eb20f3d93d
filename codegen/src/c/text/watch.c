/* ---- The watch: its interface, and what it needs of this interaction ---- */

#define XX_FINGERPRINT 0x@fingerprint@U

@if timed
void xx_watch_init(xx_watch *w, const xx_config *config, const xx_clock *clock)
@else
void xx_watch_init(xx_watch *w, const xx_config *config)
@end
{
@if deadlines
    /* The action that a miss of each deadline names. */
    static const @number@ triggers[XX_DEADLINES] XX_FLASH = {
@triggers@
    };
@end
    xx_clear(w);
    w->config = config;
    w->step = &xx_step;
@if timed
    w->clock = clock;
@end
@if deadlines
    w->triggers = triggers;
@end
@if keyed
    xx_init(&w->slots[0].slice.monitor);
@else
    xx_init(&w->slice.monitor);
@end
@if resync
    if (config->recovery == XX_RESYNC) {
        xx_init_anywhere(&w->origin);
    } else {
        xx_init(&w->origin);
    }
@else
    xx_init(&w->origin);
@end
}

@if keyed
bool xx_watch_observe(xx_watch *w, xx_action a, xx_key key)
@else
bool xx_watch_observe(xx_watch *w, xx_action a)
@end
{
@if timed
    static const xx_effect effects[XX_ACTION_COUNT] XX_FLASH = {
@effects@
    };
@end
    const size_t action = (size_t)a;
    if (!xx_is_action(action)) {
        return false;
    }
    return xx_run(w, action@own_effect@@own_key@);
}

@if timed
void xx_watch_poll(xx_watch *w)
{
    xx_poll(w);
}

bool xx_watch_next_deadline(const xx_watch *w, uint32_t *ticks)
{
    return xx_until_poll(w, ticks);
}

@end
bool xx_watch_take_report(xx_watch *w, xx_report *r)
{
    return xx_dequeue(w, r);
}

uint32_t xx_watch_dropped(const xx_watch *w)
{
    const uint32_t saved = xx_enter(w);
    const uint32_t dropped = w->dropped;
    xx_leave(w, saved);
    return dropped;
}

bool xx_watch_has_failed(const xx_watch *w)
{
    const uint32_t saved = xx_enter(w);
    const bool has_failed = w->has_failed;
    xx_leave(w, saved);
    return has_failed;
}

@if keyed
void xx_watch_monitor(const xx_watch *w, const xx_key *key, xx_monitor *m)
{
    xx_slot slot;
    const uint32_t saved = xx_enter(w);
    const size_t place = (key != NULL) ? xx_fetch(w, *key, &slot) : 0U;
    xx_copy_monitor(m, &w->slots[place].slice.monitor);
    xx_leave(w, saved);
}

bool xx_watch_is_complete(const xx_watch *w)
{
    bool is_complete = true;
    const uint32_t saved = xx_enter(w);
    for (size_t at = 0U; at <= w->len; at++) {
        is_complete = xx_is_complete(&w->slots[at].slice.monitor) && is_complete;
    }
    xx_leave(w, saved);
    return is_complete;
}

size_t xx_watch_len(const xx_watch *w)
{
    const uint32_t saved = xx_enter(w);
    const size_t len = w->len;
    xx_leave(w, saved);
    return len;
}
@else
void xx_watch_monitor(const xx_watch *w, xx_monitor *m)
{
    const uint32_t saved = xx_enter(w);
    xx_copy_monitor(m, &w->slice.monitor);
    xx_leave(w, saved);
}
@end

void xx_watch_resume(xx_watch *w, const xx_monitor *m)
{
    const uint32_t saved = xx_enter(w);
@if keyed
    xx_jump_all(w, m);
@else
    xx_jump(&w->slice, m);
@end
    w->history_len = 0U;
    w->has_failed = false;
    xx_leave(w, saved);
}

size_t xx_report_encode(const xx_report *r, uint8_t *buffer, size_t size)
{
    uint8_t bytes[XX_PAYLOAD_BYTES];
    const size_t len = xx_payload(r, XX_FINGERPRINT, bytes);
    return xx_frame(bytes, len, buffer, size);
}

size_t xx_report_text(const xx_report *r, char *buffer, size_t size)
{
    uint8_t bytes[XX_PAYLOAD_BYTES];
    const size_t len = xx_payload(r, XX_FINGERPRINT, bytes);
    return xx_spell(bytes, len, buffer, size);
}
