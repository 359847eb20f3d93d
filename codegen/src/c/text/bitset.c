/* The cells have a bit for each state that the run may be in. An edge moves a bit from one cell to
 * another by some rotation, and edges that move alike do so together, under a mask. */

@if lanes | groups
static @cell@ xx_moved(uint32_t cell, uint32_t mask, uint32_t rotation)
{
    const uint32_t bits = cell & mask;
    return (@cell@)((bits << rotation) | (bits >> ((@cell_bits@U - rotation) % @cell_bits@U)));
}

@end
@if lanes
/* The moves that are so common that every action has a mask for each. */
static void xx_move_lanes(const @cell@ *cells, @cell@ *next, size_t action)
{
    static const @cell@ masks[@tabled@U * @lane_count@U] XX_FLASH = {
@lane_masks@
    };
    const size_t row = action * @lane_count@U;
@lane_moves@
}

@end
@if groups
typedef struct {
    @cell@ mask;
    @place@ from;
    @place@ to;
    uint8_t rotation;
} xx_group;

/* The other moves that several edges of one action have in common. */
static void xx_move_groups(const @cell@ *cells, @cell@ *next, size_t action)
{
    /* Where each action's groups begin. */
    static const @bound@ bounds[@tabled@U + 1U] XX_FLASH = {
@group_bounds@
    };
    static const xx_group groups[@group_count@] XX_FLASH = {
@group_rows@
    };
    const size_t end = XX_READ(bounds[action + 1U]);
    for (size_t at = XX_READ(bounds[action]); at < end; at++) {
        const @cell@ cell = cells[XX_READ(groups[at].from)];
        next[XX_READ(groups[at].to)] |=
            xx_moved(cell, XX_READ(groups[at].mask), XX_READ(groups[at].rotation));
    }
}

@end
@if singles
typedef struct {
    @state@ from;
    @state@ to;
} xx_edge;

/* The remaining edges, one by one. */
static void xx_move_singles(const @cell@ *cells, @cell@ *next, size_t action)
{
    /* Where each action's edges begin. */
    static const @bound@ bounds[@tabled@U + 1U] XX_FLASH = {
@single_bounds@
    };
    static const xx_edge edges[@single_count@] XX_FLASH = {
@single_rows@
    };
    const size_t end = XX_READ(bounds[action + 1U]);
    for (size_t at = XX_READ(bounds[action]); at < end; at++) {
        const uint32_t from = XX_READ(edges[at].from);
        const uint32_t to = XX_READ(edges[at].to);
        const uint32_t cell = cells[from / @cell_bits@U];
        const uint32_t bit = (cell >> (from % @cell_bits@U)) & 1U;
        next[to / @cell_bits@U] |= (@cell@)(bit << (to % @cell_bits@U));
    }
}

@end
/* Takes the action, or returns false and leaves `cells` as they are. */
static bool xx_step(@cell@ *cells, size_t action)
{
@include guard
@if one_cell
    @cell@ next = 0U;
@if lanes
    xx_move_lanes(cells, &next, action);
@end
@if groups
    xx_move_groups(cells, &next, action);
@end
@if singles
    xx_move_singles(cells, &next, action);
@end
    if (next == 0U) {
        return false;
    }
    cells[0] = next;
@else
    /* Without `volatile`, a compiler could make a loop a call of memset or memcpy. */
    @cell@ next[XX_CELLS];
    volatile @cell@ *const each = next;
    for (size_t at = 0U; at < XX_CELLS; at++) {
        each[at] = 0U;
    }
@if lanes
    xx_move_lanes(cells, next, action);
@end
@if groups
    xx_move_groups(cells, next, action);
@end
@if singles
    xx_move_singles(cells, next, action);
@end
    @cell@ any = 0U;
    for (size_t at = 0U; at < XX_CELLS; at++) {
        any |= next[at];
    }
    if (any == 0U) {
        return false;
    }
    for (size_t at = 0U; at < XX_CELLS; at++) {
        cells[at] = each[at];
    }
@end
    return true;
}

bool xx_is_complete(const xx_monitor *m)
{
    static const @cell@ accepting[XX_CELLS] XX_FLASH = {
@accepting@
    };
    for (size_t at = 0U; at < XX_CELLS; at++) {
        if ((m->cells[at] & XX_READ(accepting[at])) != 0U) {
            return true;
        }
    }
    return false;
}

