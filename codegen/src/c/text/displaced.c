/* The rows of the minimal DFA overlap, each at an offset of its own, which is its state (Tarjan and
 * Yao, "Storing a sparse table", 1979). An entry has the state that owns it in its high half, and
 * its target in the low half. The end of the trace is one more action. Gaps are all ones, and fill
 * up the last row, so that no state and action lead outside. */
static const @entry@ xx_entries[@entry_count@] XX_FLASH = {
@entries@
};

/* Takes the action, or returns false and leaves `cells` as they are. */
static XX_INLINE bool xx_step(@cell@ *cells, size_t action)
{
@include guard
    const size_t state = cells[0];
    const @entry@ entry = XX_READ(xx_entries[state + action]);
    if ((entry >> @cell_bits@U) != state) {
        return false;
    }
    cells[0] = (@cell@)entry;
    return true;
}

bool xx_is_complete(const xx_monitor *m)
{
    const size_t state = m->cells[0];
    return (XX_READ(xx_entries[state + @tabled@U]) >> @cell_bits@U) == state;
}

