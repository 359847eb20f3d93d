/* Defines `M(obey)` for one monitor. M and C put its name before another, as it is and in capitals.
 * HAS_RESYNC, HAS_KEY, HAS_WATCH and HAS_CLOCK are 0 or 1, and HZ and BITS describe the clock. */

static M(monitor) M(the_monitor);
#if HAS_KEY
static M(keyed) M(the_keyed);
#endif

static void M(put_monitor)(const M(monitor) *m)
{
    put_number(M(is_complete)(m));
    for (int action = 0; action != C(ACTION_COUNT); action++) {
        board_put(M(allows)(m, (M(action))action) ? '1' : '0');
    }
    board_put(' ');
}

#if HAS_WATCH
static M(watch) M(the_watch);

/* Both forms, each in a buffer that is just long enough, and in one that is a byte short. */
static void M(put_report)(const M(report) *report)
{
    uint8_t frame[C(MAX_FRAME_BYTES)];
    char text[C(MAX_TEXT_BYTES)];
    const size_t len = M(report_encode)(report, frame, sizeof frame);
    const size_t size = M(report_text)(report, text, sizeof text) + 1;
    require(len > 0 && size > 1, "the longest buffer is too short");
    uint8_t *const frame_end = frame + sizeof frame;
    char *const text_end = text + sizeof text;
    require(M(report_encode)(report, frame_end - len + 1, len - 1) == 0, "a frame was cut");
    require(M(report_text)(report, text_end - size + 1, size - 1) == 0, "a text was cut");
    require(M(report_encode)(report, frame_end, 0) == 0, "a frame fitted in nothing");
    put_bytes(frame_end - len, M(report_encode)(report, frame_end - len, len));
    require(M(report_text)(report, text_end - size, size) == size - 1, "a text changed");
    put_text(text_end - size);
    board_put(' ');
}

NO_JUMP_TABLE static void M(obey_watch)(enum order order, uint64_t first, uint64_t second)
{
    static M(config) config;
    M(watch) *const w = &M(the_watch);
    M(report) report;
    M(monitor) m;
#if HAS_KEY
    const M(key) key = (M(key))second;
#endif
    if (order == WATCH) {
        config.recovery = (uint8_t)first;
        config.instance = (uint8_t)second;
        config.enter = enter;
        config.leave = leave;
        soil(w, sizeof *w);
#if HAS_CLOCK
        static const M(clock) clock = C(CLOCK)(now, HZ, BITS);
        M(watch_init)(w, &config, &clock);
    } else if (order == POLL) {
        M(watch_poll)(w);
#else
        M(watch_init)(w, &config);
#endif
    } else if (order == SEE) {
#if HAS_KEY
        put_number(M(watch_observe)(w, (M(action))first, key));
#else
        put_number(M(watch_observe)(w, (M(action))first));
#endif
    } else if (order == RESUME) {
        M(watch_resume)(w, &M(the_monitor));
    } else if (order == REPORTS) {
        while (M(watch_take_report)(w, &report)) {
            M(put_report)(&report);
        }
    } else if (order == HAS_REPORT) {
        put_number(M(watch_take_report)(w, &report));
    } else if (order == IS_COMPLETE) {
#if HAS_KEY
        put_number(M(watch_is_complete)(w));
#else
        M(watch_monitor)(w, &m);
        put_number(M(is_complete)(&m));
#endif
    } else if (order == STATUS) {
        put_number(M(watch_dropped)(w));
        put_number(M(watch_has_failed)(w));
#if HAS_KEY
        put_number((uint32_t)M(watch_len)(w));
        M(watch_monitor)(w, first != 0 ? &key : NULL, &m);
#else
        M(watch_monitor)(w, &m);
#endif
        M(put_monitor)(&m);
#if HAS_CLOCK
        uint32_t left;
        if (M(watch_next_deadline)(w, &left)) {
            put_number(left);
        }
#endif
    }
}
#endif

NO_JUMP_TABLE static void M(obey)(enum order order, uint64_t first, uint64_t second)
{
    M(monitor) *const m = &M(the_monitor);
    (void)second;
    if (order == START) {
        soil(m, sizeof *m);
        M(init)(m);
#if HAS_KEY
        soil(&M(the_keyed), sizeof M(the_keyed));
        M(keyed_init)(&M(the_keyed));
    } else if (order == KEYED) {
        const M(key) key = (M(key))second;
        M(monitor) own;
        put_number(M(keyed_observe)(&M(the_keyed), (M(action))first, key));
        put_number((uint32_t)M(keyed_len)(&M(the_keyed)));
        put_number(M(keyed_is_complete)(&M(the_keyed)));
        M(keyed_monitor)(&M(the_keyed), &key, &own);
        M(put_monitor)(&own);
#endif
#if HAS_RESYNC
    } else if (order == ANYWHERE) {
        M(init_anywhere)(m);
#endif
    } else if (order == OBSERVE) {
        put_number(M(observe)(m, (M(action))first));
    } else if (order == ASK) {
        M(put_monitor)(m);
    } else if (order == NAME) {
        put_text(M(action_name)((M(action))first));
#if HAS_WATCH
    } else {
        M(obey_watch)(order, first, second);
#endif
    }
}

#undef M
#undef C
#undef HAS_RESYNC
#undef HAS_KEY
#undef HAS_WATCH
#undef HAS_CLOCK
#undef HZ
#undef BITS
