/* ---- Keys: a monitor for each value of `@key_name@` ---- */

/** The most values that can be followed at once. */
#define XX_SLOTS @slots@U

/** A value of the key. */
typedef @key@ xx_key;

/** Follows every value of the key. A value takes a slot only while its exchange is under way: while
 * what it may do next differs from what a new value may. The members are private. */
typedef struct {
    xx_key keys[XX_SLOTS];
    xx_monitor monitors[XX_SLOTS];
    xx_monitor unseen;
    uint16_t len;
} xx_keyed;

/** What became of an action. */
typedef enum {
    XX_OK,        /**< It was taken. */
    XX_VIOLATION, /**< Some value does not allow it here, or it is no action. */
    XX_NO_SLOT    /**< It fits, but its key needs a slot and none is free. */
} xx_outcome;

/** Puts every value at the start of the interaction. Call this before anything else. */
void xx_keyed_init(xx_keyed *k);

/** Takes the next action. `key` is ignored if the action is written without one. Unless the result
 * is XX_OK, nothing has changed. */
xx_outcome xx_keyed_observe(xx_keyed *k, xx_action a, xx_key key);

/** Whether the run may end here for every value, seen or not. */
bool xx_keyed_is_complete(const xx_keyed *k);

/** The number of slots in use. */
size_t xx_keyed_len(const xx_keyed *k);

/** Copies the monitor for `*key` to `m`, or with NULL the one for the values never seen. */
void xx_keyed_monitor(const xx_keyed *k, const xx_key *key, xx_monitor *m);

