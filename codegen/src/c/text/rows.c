/* Takes the action, or returns false and leaves `cells` as they are. */
static XX_INLINE bool xx_step(@cell@ *cells, size_t action)
{
    /* For each state of the minimal DFA, the target of each action, or @refusal@ to refuse. */
    static const @target@ rows[@states@U * @tabled@U] XX_FLASH = {
@rows@
    };
@include guard
    const size_t state = cells[0];
    const @target@ target = XX_READ(rows[(state * @tabled@U) + action]);
    if (target == @refusal@U) {
        return false;
    }
    cells[0] = target;
    return true;
}

bool xx_is_complete(const xx_monitor *m)
{
    /* A bit for each state. */
    static const uint8_t accepting[@accepting_count@] XX_FLASH = {
@accepting@
    };
    const size_t state = m->cells[0];
    const uint32_t bits = XX_READ(accepting[state / 8U]);
    return ((bits >> (state % 8U)) & 1U) != 0U;
}

