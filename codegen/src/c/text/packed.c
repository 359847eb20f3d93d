/* Takes the action, or returns false and leaves `cells` as they are. */
static XX_INLINE bool xx_step(@cell@ *cells, size_t action)
{
    /* For each action, a field of @field_bits@ bits for each state: its target, or all ones to refuse. */
    static const @column@ columns[@tabled@] XX_FLASH = {
@columns@
    };
@include guard
    const uint32_t column = XX_READ(columns[action]);
    const uint32_t target = (column >> (cells[0] * @field_bits@U)) & @field@U;
    if (target == @field@U) {
        return false;
    }
    cells[0] = (@cell@)target;
    return true;
}

bool xx_is_complete(const xx_monitor *m)
{
    /* A bit for each state. */
    const uint32_t accepting = @accepting@;
    return ((accepting >> m->cells[0]) & 1U) != 0U;
}

