/* One null dereference, at line 7. */
int peek(int ready, int value)
{
    int *p = 0;
    if (ready)
        p = &value;
    return *p;
}
