@if !one_cell
/* Here and below, `volatile` keeps a compiler from making a loop a call of memcpy or memset. */
@end
static void xx_copy_monitor(xx_monitor *to, const xx_monitor *from)
{
@if one_cell
    to->cells[0] = from->cells[0];
@else
    const volatile @cell@ *const cells = from->cells;
    for (size_t at = 0U; at < XX_CELLS; at++) {
        to->cells[at] = cells[at];
    }
@end
}

