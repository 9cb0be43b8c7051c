#include <stdlib.h>
#include <uv.h>

static void closed(uv_handle_t *handle) { free(handle); }

void right_handle(void)
{
	uv_timer_t *timer = malloc(sizeof *timer);
	if (timer == NULL)
		return;
	uv_timer_init(uv_default_loop(), timer);
	uv_close((uv_handle_t *)timer, closed);
	uv_run(uv_default_loop(), UV_RUN_DEFAULT);
}

void wrong_environment(void)
{
	uv_env_item_t *items;
	int count;
	if (uv_os_environ(&items, &count) == 0 && count == 0)
		uv_os_free_environ(items, count);
} // want leak "uv_os_environ"

void wrong_lock(void)
{
	uv_mutex_t *lock = malloc(sizeof *lock);
	if (lock == NULL)
		return;
	if (uv_mutex_init(lock) == 0)
		uv_mutex_destroy(lock);
} // want leak
