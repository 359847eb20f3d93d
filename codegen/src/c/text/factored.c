/* Small state machines, the factors, run side by side, and each cell is the state of one. An
 * action has a link to each factor that it can change or be refused by. */
typedef struct {
    @link@ factor;
    @link@ column;
} xx_link;

/* Where each action's links begin. The end of the trace is one more action. */
static const @bound@ xx_bounds[@bound_count@] XX_FLASH = {
@bounds@
};

static const xx_link xx_links[@link_count@] XX_FLASH = {
@links@
};

/* Where a link leads from its factor's state. All ones refuses. */
static @cell@ xx_target(const @cell@ *cells, size_t link)
{
    static const @cell@ columns[@column_count@] XX_FLASH = {
@columns@
    };
    const size_t column = XX_READ(xx_links[link].column);
    return XX_READ(columns[column + cells[XX_READ(xx_links[link].factor)]]);
}

static bool xx_all_allow(const @cell@ *cells, size_t action)
{
    const size_t end = XX_READ(xx_bounds[action + 1U]);
    for (size_t link = XX_READ(xx_bounds[action]); link < end; link++) {
        if (xx_target(cells, link) == @refusal@U) {
            return false;
        }
    }
    return true;
}

/* Takes the action, or returns false and leaves `cells` as they are. */
static bool xx_step(@cell@ *cells, size_t action)
{
@include guard
    if (!xx_all_allow(cells, action)) {
        return false;
    }
    const size_t end = XX_READ(xx_bounds[action + 1U]);
    for (size_t link = XX_READ(xx_bounds[action]); link < end; link++) {
        cells[XX_READ(xx_links[link].factor)] = xx_target(cells, link);
    }
    return true;
}

bool xx_is_complete(const xx_monitor *m)
{
    return xx_all_allow(m->cells, @tabled@U);
}

