/* ---- The watch: a monitor for shipped firmware, with history, recovery and reports ---- */

/** The actions that a report recalls, and the reports that can wait to be taken. */
#define XX_HISTORY @history@U
#define XX_QUEUE @queue@U

/** Sizes of buffers that hold any frame, and any text with its final zero. */
#define XX_MAX_FRAME_BYTES @max_frame_bytes@U
#define XX_MAX_TEXT_BYTES @max_text_bytes@U

/* What a watch does after a violation. */
#define XX_SKIP 0U        /**< Goes on as if the action had not happened. */
#define XX_STAY_FAILED 1U /**< Reports nothing more until xx_watch_resume. */
#define XX_RESTART 2U     /**< Goes back to the start, and takes the action there if it fits. */
@if resync
#define XX_RESYNC 3U      /**< Forgets where it was, and goes on from every place where the action fits. */
@end

/* What went wrong. */
#define XX_UNEXPECTED 0U /**< The interaction does not allow the action here. */
#define XX_MISSED 1U     /**< A deadline passed. The action is the first that can start it. */
#define XX_TOO_EARLY 2U  /**< The action came during a quiet time. */
#define XX_TABLE_FULL 3U /**< No slot was free for the key, now or earlier, so it was not judged. */

/** How a watch is to work. */
typedef struct {
    /** One of the recoveries above. */
    uint8_t recovery;
    /** Tells this watch's reports from those of others, such as a port's. */
    uint8_t instance;
    /** Begins a critical section, and returns what `leave` needs to end it. Both are NULL if the
     * watch is used from only one context. Neither they nor the clock may call the watch. */
    uint32_t (*enter)(void);
    void (*leave)(uint32_t saved);
} xx_config;

@if timed
/** The deadlines and the quiet times. Each kind is numbered from 0, in source order. */
#define XX_DEADLINES @deadline_count@U
#define XX_QUIET_TIMES @quiet_time_count@U

/** The firmware's time. Initialise it with XX_CLOCK. Times are shifted to the top of a word, where
 * a narrow counter wraps as a word does. */
typedef struct {
    uint32_t (*now)(void);
    uint32_t shift;
    /** The shifted ticks at which each deadline is missed, and then each quiet time is over. */
    uint32_t limits[XX_DEADLINES + XX_QUIET_TIMES];
} xx_clock;

/** An initialiser for an xx_clock. The function `now` reads a counter of `bits` bits, from 2 to 32,
 * which counts up `hz` times a second and wraps. Both numbers are constants. It does not compile
 * unless every limit is shorter than half the counter's range. */
#define XX_CLOCK(now, hz, bits) \
    { (now), 32U - (uint32_t)(bits), { \
@limits@
    } }

/* Two readings of a clock differ by the time between them, rounded up or down. So a deadline is
 * rounded up and a quiet time down, and neither raises a false alarm. */
@if deadlines
#define XX_DEADLINE(s, us, hz, bits) XX_LIMIT(XX_TICKS(s, us, hz, 999999U) + 1U, hz, bits)
@end
@if quiet_times
#define XX_QUIET_TIME(s, us, hz, bits) XX_LIMIT(XX_TICKS(s, us, hz, 0U), hz, bits)
@end
#define XX_TICKS(s, us, hz, up) \
    (((s) * (uint64_t)(hz)) + ((((us) * (uint64_t)(hz)) + (up)) / 1000000U))
#define XX_LIMIT(ticks, hz, bits) \
    (uint32_t)(((ticks) << (32U - (uint32_t)(bits))) \
        * XX_CLOCK_MUST_TICK_AND_HAVE_2_TO_32_BITS(hz, bits) \
        * XX_LIMIT_MUST_BE_UNDER_HALF_THE_COUNTERS_RANGE(ticks, bits))
#define XX_CLOCK_MUST_TICK_AND_HAVE_2_TO_32_BITS(hz, bits) \
    XX_ONE_IF(((uint32_t)(hz) > 0U) && (((uint32_t)(bits) - 2U) <= 30U))
#define XX_LIMIT_MUST_BE_UNDER_HALF_THE_COUNTERS_RANGE(ticks, bits) \
    XX_ONE_IF((ticks) <= ((uint64_t)1U << ((uint32_t)(bits) - 1U)))
/* It compiles only if the condition is a constant, and holds. */
#ifdef __cplusplus
extern "C++" {
template <bool> struct xx_holds;
template <> struct xx_holds<true> { char one; };
}
#define XX_ONE_IF(condition) sizeof(xx_holds<(condition)>)
#else
#define XX_ONE_IF(condition) sizeof((char[(condition) ? 1 : -1]){0})
#endif

@end
/** A fault, with what is needed to explain it. Actions are stored as their numbers. */
typedef struct {
@if keyed
    xx_key key;         /**< The value that has the fault, if `has_key`. */
@end
    uint32_t count;     /**< The actions before the fault, modulo 2^32. */
    xx_monitor monitor; /**< The monitor just before the fault. It tells what was expected. */
    @number@ action;
@if keyed
    bool has_key;       /**< False if a value never seen would have the fault too. */
@end
    uint8_t fault;      /**< XX_UNEXPECTED or another of the faults above. */
    uint8_t clock;      /**< The number of the deadline or the quiet time, or else 0. */
    uint8_t instance;
    uint8_t history_len;
    @number@ history[XX_HISTORY]; /**< The actions just before the fault, oldest first. */
} xx_report;

/* Private: where one run stands. A clock's start means something only while its bit is set. */
typedef struct {
    xx_monitor monitor;
@if deadlines
    @deadline_mask@ deadlines;
@end
@if quiet_times
    @quiet_mask@ quiet_times;
@end
@if timed
    uint32_t starts[XX_DEADLINES + XX_QUIET_TIMES];
@end
} xx_slice;

@if keyed
/* Private: where one value stands. It is doubtful if the value may once have found no slot. */
typedef struct {
    xx_slice slice;
    xx_key key;
    bool is_doubtful;
} xx_slot;

@end
/** A monitor with its clocks, its history and a queue of reports. The members are private. */
typedef struct {
    const xx_config *config;
    bool (*step)(@cell@ *cells, size_t action);
    bool has_failed;
    uint8_t history_len;
    uint8_t history_next;
    uint8_t queue_len;
    uint8_t queue_oldest;
    xx_monitor origin;
@if keyed
    uint16_t len;
    uint32_t lost;
@else
    xx_slice slice;
@end
@if timed
    const xx_clock *clock;
    uint32_t now;
@end
@if deadlines
    const @number@ *triggers;
@end
@if keyed
@if timed
    uint32_t checked_at;
    uint32_t calm_for;
@end
@end
    uint32_t count;
    uint32_t dropped;
    @number@ history[XX_HISTORY];
@if keyed
    bool history_has_key[XX_HISTORY];
    xx_key history_keys[XX_HISTORY];
    xx_slot slots[1U + XX_SLOTS];
@end
    xx_report queue[XX_QUEUE];
} xx_watch;

/** Puts the watch at the start of the interaction. Call this before anything else, and before any
 * interrupt can use it. What the pointers lead to must last as long as the watch, unchanged. */
@if timed
void xx_watch_init(xx_watch *w, const xx_config *config, const xx_clock *clock);
@else
void xx_watch_init(xx_watch *w, const xx_config *config);
@end

/** Takes the next action, and queues a report of each fault. It returns true if the action fitted
 * without any recovery, even if it was late or early. If `a` is no action, it returns false and
 * changes nothing. */
@if keyed
bool xx_watch_observe(xx_watch *w, xx_action a, xx_key key);
@else
bool xx_watch_observe(xx_watch *w, xx_action a);
@end

@if timed
/** Reports each deadline that is past, once, the earliest due first. While a clock runs, poll or
 * observe at least once in half the counter's range. */
void xx_watch_poll(xx_watch *w);

/** Sets `*ticks` to how long the firmware may sleep before it must poll, or returns false if no
 * clock runs. */
bool xx_watch_next_deadline(const xx_watch *w, uint32_t *ticks);

@end
/** Moves the oldest report to `r`, or returns false if there is none. */
bool xx_watch_take_report(xx_watch *w, xx_report *r);

/** How many reports have found the queue full. A full queue keeps its older reports. */
uint32_t xx_watch_dropped(const xx_watch *w);

/** Whether it has stopped at a violation, under XX_STAY_FAILED. */
bool xx_watch_has_failed(const xx_watch *w);

@if keyed
/** Copies the monitor for `*key` to `m`, or with NULL the one for the values never seen. */
void xx_watch_monitor(const xx_watch *w, const xx_key *key, xx_monitor *m);

/** Whether the run may end here for every value, seen or not. */
bool xx_watch_is_complete(const xx_watch *w);

/** The number of slots in use. */
size_t xx_watch_len(const xx_watch *w);
@else
/** Copies the watch's monitor to `m`. */
void xx_watch_monitor(const xx_watch *w, xx_monitor *m);
@end

/** Goes on from `m`. The history is cleared and every clock stops; the count goes on. */
void xx_watch_resume(xx_watch *w, const xx_monitor *m);

/** Writes the report as a frame for `seqmon decode`. It begins and ends with a zero byte and has no
 * other. This returns its length, or 0 if it does not fit in `size` bytes. */
size_t xx_report_encode(const xx_report *r, uint8_t *buffer, size_t size);

/** Writes the frame's text form, one printable word, as a string. This returns its length, or 0 if
 * it does not fit in `size` bytes with its final zero. */
size_t xx_report_text(const xx_report *r, char *buffer, size_t size);

