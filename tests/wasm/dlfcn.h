/* For tests/abi/harness.c, with the plugin linked in. */
#define dlopen(path, mode) ((void *)(path))
#define dlsym(library, name) lm_plugin_entry
#define dlclose(library) 0
#define dlerror() ""
