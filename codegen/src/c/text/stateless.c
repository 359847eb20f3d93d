/* No action changes anything, so there is no table. */
static bool xx_step(@cell@ *cells, size_t action)
{
    (void)cells;
@if actions
    return action < (size_t)XX_ACTION_COUNT;
@else
    (void)action;
    return false;
@end
}

bool xx_is_complete(const xx_monitor *m)
{
    (void)m;
    return @is_complete@;
}

