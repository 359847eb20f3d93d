@if ignored
    if (action >= @tabled@U) {
        /* The last actions are only ignored. They fit anywhere, and are in no table. */
        return action < (size_t)XX_ACTION_COUNT;
    }
@else
    if (action >= (size_t)XX_ACTION_COUNT) {
        return false;
    }
@end
