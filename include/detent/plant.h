/* Builds a bridge and its devices from a bindings file, keeps its state on disk, and runs it in
 * real time. This part uses the heap, files and threads of its own, and forks a process for each
 * history file.
 *
 * To simulate, open a plant and step its bridge. To control a real one: open, start, run, stop and
 * close. A plant belongs to its controller's thread, on which every callback is made.
 */
#ifndef DETENT_PLANT_H
#define DETENT_PLANT_H

#include "assembler.h"
#include "bridge.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct detent_plant detent_plant;

typedef struct detent_plant_options {
    size_t size;                   /* sizeof(detent_plant_options) */
    const detent_source *bindings; /* NULL simulates every point */
    /* Files that the bindings name are looked for here first, by name, then beside the bindings. */
    const detent_source *files;
    size_t file_count;
    detent_reporter *report; /* may be NULL */
    void *context;
} detent_plant_options;

/* Checks all of the bindings before it touches the controller, which must outlive the plant. After
 * DETENT_BAD_SOURCE every error that could be found has been reported. Nothing in `options` is
 * needed once this returns, and no real device is touched. */
DETENT_API detent_status detent_plant_open(detent_controller *controller,
                                           const detent_plant_options *options,
                                           detent_plant **plant);

DETENT_API detent_bridge *detent_plant_bridge(detent_plant *plant);

/* Leaves real outputs safe, and the controller without a listener. It saves nothing: stop the plant
 * first for that. NULL is allowed. */
DETENT_API void detent_plant_close(detent_plant *plant);

/* ---- Saved state and real time ---- */

/* All but `size` may be 0. Only `state_folder` and `report` count outside real time. */
typedef struct detent_host_options {
    size_t size;   /* sizeof(detent_host_options) */
    bool realtime; /* even if the bindings have no real driver and no server */
    bool console; /* standard input and output are the port "console", unless the bindings differ */
    const char *state_folder;
    const char *notify_socket;  /* systemd's, from $NOTIFY_SOCKET */
    const char *control_socket; /* each connection to it brings one line for `command` */
    /* Returns the reply, which is sent at once. It may change the controller. */
    const char *(*command)(void *context, const char *line);
    /* Called after each scheduling point and each input. It may read tags. */
    void (*observe)(void *context);
    detent_reporter *report; /* hears of lost devices, failed saves and the like, as they happen */
    void *context;
} detent_host_options;

/* Brings a controller that has not yet run up from its saved state, and opens the servers. No
 * output is touched. After DETENT_REFUSED the reason has been reported; close the plant. */
DETENT_API detent_status detent_plant_start(detent_plant *plant,
                                            const detent_host_options *options);

/* Runs a plant that was started in real time until `limit`, which may be DETENT_NEVER. The first
 * call sends every device its safe values, and starts time once each has answered or failed. The
 * clock goes on between calls. The process should ignore SIGPIPE. */
DETENT_API detent_status detent_plant_run(detent_plant *plant, detent_time limit);

/* Makes the present or the next detent_plant_run return. Between start and stop, any thread or
 * signal handler may call this one. */
DETENT_API void detent_plant_interrupt(detent_plant *plant);

/* Lets time and outputs go on after a long outage. DETENT_REFUSED if nothing waits for that. */
DETENT_API detent_status detent_plant_acknowledge(detent_plant *plant);

/* Starts a save, if there is a state folder, and does not wait for the disk. A run in real time
 * does this by itself. */
DETENT_API detent_status detent_plant_save(detent_plant *plant);

/* Sends every device its safe values, saves, and waits for both. DETENT_REFUSED means that some
 * device did not take them, and DETENT_BAD_STATE that only the save failed. The plant cannot be
 * started again. */
DETENT_API detent_status detent_plant_stop(detent_plant *plant);

typedef struct detent_plant_info {
    size_t size; /* set by the caller to sizeof(detent_plant_info) */
    bool real;   /* some driver is not simulated */
    bool realtime;
    bool resumed; /* from saved state */
    bool awaits_operator;
    bool save_failing;
    uint64_t overruns;   /* times that the host fell behind */
    detent_time skipped; /* by all of them together */
} detent_plant_info;

DETENT_API detent_status detent_plant_describe(const detent_plant *plant, detent_plant_info *info);

/* Names the real devices, ports and servers, from 0; NULL past the last. `*trouble` is what is
 * wrong with it now, or "". */
DETENT_API const char *detent_plant_part(const detent_plant *plant, size_t index,
                                         const char **trouble);

#ifdef __cplusplus
}
#endif
#endif
