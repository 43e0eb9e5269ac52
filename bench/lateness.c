/* Usage: lateness [SECONDS]. Measures how late the real-time host wakes a task, beside a bare
 * clock_nanosleep loop that runs at the same time, and what the host costs when it has little to
 * do.
 */
#include "io_bridge/host/realtime_state.h"
#include "io_bridge/host/state_file.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PERIOD = 5000, MOST_SAMPLES = 120000, CLIENTS = 20, CLIENT_PERIOD = 19300 };

static const char blinker[] =
    ".register COUNT i32 retained\n.point IN input i32 tag\n.point OUT output i32 tag\n"
    ".task MAIN main\n.routine main\nagain:\n service wait, 5\n add.i32 COUNT, COUNT, 1\n"
    " output.i32 COUNT, OUT\n spend 1, again\n";
static const char soak[] = "PROGRAM 1\n1 H 1700\n2 S 8.00\n";

typedef struct samples {
    size_t count;
    detent_time late[MOST_SAMPLES];
} samples;

typedef struct trial {
    char folder[32];
    void *memory[3];
    detent_controller *controller;
    detent_plant *plant;
    uint16_t port; /* of the server */
    atomic_bool over;
    detent_time oldest_save;
    samples host;
    samples bare;
} trial;

static void require(bool sound, const char *what) {
    if (!sound) {
        fprintf(stderr, "lateness: %s failed\n", what);
        exit(1);
    }
}

static void add(samples *list, detent_time late) {
    list->late[list->count] = late;
    list->count += list->count + 1 < MOST_SAMPLES ? 1 : 0;
}

static void sleep_until(detent_time deadline) {
    const struct timespec time = system_timespec(deadline);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
}

/* ---- What runs beside the host ---- */

/* Like the host, it does not make up for a stall. */
static void *sleep_barely(void *context) {
    trial *const self = context;
    for (detent_time deadline = system_monotonic() + PERIOD / 2; !self->over; deadline += PERIOD) {
        sleep_until(deadline);
        const detent_time late = system_monotonic() - deadline;
        add(&self->bare, late);
        deadline += late >= 10 * MILLISECOND ? late : 0;
    }
    return NULL;
}

static struct sockaddr_in loopback(uint16_t port) {
    return (struct sockaddr_in){
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
}

static void *poll_server(void *context) {
    static const uint8_t request[] = {0, 1, 0, 0, 0, 6, 1, 3, 0, 0, 0, 2};
    const trial *const self = context;
    const struct sockaddr_in address = loopback(self->port);
    int links[CLIENTS];
    for (size_t i = 0; i < CLIENTS; i++) {
        links[i] = socket(AF_INET, SOCK_STREAM, 0);
        require(connect(links[i], (const struct sockaddr *)&address, sizeof address) == 0,
                "connecting");
    }
    for (size_t turn = 0; !self->over; turn++) {
        uint8_t reply[13];
        const int link = links[turn % CLIENTS];
        send(link, request, sizeof request, MSG_NOSIGNAL);
        require(recv(link, reply, sizeof reply, MSG_WAITALL) == sizeof reply || self->over,
                "polling");
        sleep_until(system_monotonic() + CLIENT_PERIOD / CLIENTS);
    }
    for (size_t i = 0; i < CLIENTS; i++) {
        close(links[i]);
    }
    return NULL;
}

/* How much a kill would lose, at the worst moment. */
static void *watch_saves(void *context) {
    trial *const self = context;
    const int folder = open(self->folder, O_RDONLY);
    state_file file = {0};
    while (!self->over) {
        int64_t newest = 0;
        for (size_t copy = 0; copy < STATE_COPIES; copy++) {
            state_file_read(folder, state_file_names[copy], &file);
            newest = file.size > 0 && file.header->saved.universal > newest
                         ? file.header->saved.universal
                         : newest;
        }
        const detent_time age = newest > 0 ? system_clock(CLOCK_REALTIME) - newest : 0;
        self->oldest_save = age > self->oldest_save ? age : self->oldest_save;
        sleep_until(system_monotonic() + 10 * MILLISECOND);
    }
    free(file.header);
    close(folder);
    return NULL;
}

/* A device that takes connections and never answers. Returns its port. */
static unsigned open_dead_device(void) {
    struct sockaddr_in address = loopback(0);
    socklen_t size = sizeof address;
    const int door = socket(AF_INET, SOCK_STREAM, 0);
    require(bind(door, (struct sockaddr *)&address, size) == 0 && listen(door, 1000) == 0 &&
                getsockname(door, (struct sockaddr *)&address, &size) == 0,
            "listening");
    return ntohs(address.sin_port);
}

/* ---- The host ---- */

/* After an overrun, the wake-up was due earlier by what was skipped. */
static void hear(void *context, const detent_event *event) {
    trial *const self = context;
    if (event->kind == DETENT_EVENT_OUTPUT) {
        add(&self->host,
            system_monotonic() - self->plant->host->epoch - event->time + self->plant->skipped);
        self->plant->skipped = 0;
    }
}

static void note_port(void *context, const detent_diagnostic *diagnostic) {
    if (strstr(diagnostic->message, "listens on") != NULL) {
        ((trial *)context)->port = (uint16_t)strtoul(strrchr(diagnostic->message, ' '), NULL, 10);
    }
}

static trial *begin(const char *name, const char *text, const char *bindings) {
    trial *const self = calloc(1, sizeof *self);
    require(self != NULL, "allocating");
    snprintf(self->folder, sizeof self->folder, "/tmp/detent-bench-XXXXXX");
    require(mkdtemp(self->folder) != NULL, "making a folder");
    detent_image_config config = {.size = sizeof config, .families = detent_all_families()};
    require(detent_assemble(&(detent_source){name, text, strlen(text), NULL}, 1, NULL,
                            &self->memory[0], &config.byte_count) == DETENT_OK,
            "assembling");
    config.bytes = self->memory[0];
    const detent_image *image = NULL;
    size_t size = detent_image_size(config.bytes, config.byte_count);
    self->memory[1] = malloc(size);
    require(detent_image_open(&config, self->memory[1], size, &image, NULL) == DETENT_OK,
            "opening");
    size = detent_controller_size(image);
    self->memory[2] = malloc(size);
    const detent_plant_options plant = {
        .size = sizeof plant,
        .bindings = &(detent_source){"io.json", bindings, strlen(bindings), NULL}};
    const detent_host_options host = {.size = sizeof host,
                                      .realtime = true,
                                      .state_folder = self->folder,
                                      .report = note_port,
                                      .context = self};
    require(detent_create(image, 0, self->memory[2], size, &self->controller) == DETENT_OK &&
                detent_plant_open(self->controller, &plant, &self->plant) == DETENT_OK &&
                detent_plant_start(self->plant, &host) == DETENT_OK &&
                detent_act(self->controller, "start", NULL) == DETENT_OK,
            "starting");
    return self;
}

static void discard(trial *self) {
    detent_plant_close(self->plant);
    for (size_t copy = 0; copy < STATE_COPIES; copy++) {
        char path[64];
        snprintf(path, sizeof path, "%s/%s", self->folder, state_file_names[copy]);
        unlink(path);
    }
    rmdir(self->folder);
    detent_free(self->memory[0]);
    free(self->memory[1]);
    free(self->memory[2]);
    free(self);
}

static int ascending(const void *first, const void *second) {
    const detent_time difference = *(const detent_time *)first - *(const detent_time *)second;
    return (difference > 0) - (difference < 0);
}

static long long percentile(detent_time *late, size_t count, size_t percent) {
    qsort(late, count, sizeof *late, ascending);
    return late[count * percent / 100];
}

static void measure(const char *title, const char *bindings, bool polled, detent_time length) {
    trial *const self = begin("blinker.dasm", blinker, bindings);
    detent_bridge_listen(detent_plant_bridge(self->plant), hear, self);
    void *(*const jobs[])(void *) = {sleep_barely, poll_server};
    pthread_t threads[2];
    for (size_t i = 0; i < (polled ? 2U : 1U); i++) {
        require(pthread_create(&threads[i], NULL, jobs[i], self) == 0, "starting a thread");
    }
    detent_plant_run(self->plant, length);
    self->over = true;
    detent_plant_stop(self->plant);
    for (size_t i = 0; i < (polled ? 2U : 1U); i++) {
        pthread_join(threads[i], NULL);
    }
    samples *const host = &self->host;
    samples *const bare = &self->bare;
    const size_t tenth = host->count / 10;
    const long long drift =
        percentile(host->late + host->count - tenth, tenth, 50) - percentile(host->late, tenth, 50);
    const long long worst = percentile(host->late, host->count, 99);
    const long long bare_worst = percentile(bare->late, bare->count, 99);
    printf("%-20s %7lld %7lld %12lld %10lld %6.2f %7lld %9llu\n", title,
           percentile(host->late, host->count, 50), worst, percentile(bare->late, bare->count, 50),
           bare_worst, (double)worst / (double)bare_worst, drift,
           (unsigned long long)self->plant->overruns);
    discard(self);
}

static void measure_idling(detent_time length) {
    static const char bindings[] = "{\"serve\": {\"modbus-tcp\": {\"port\": 0, \"map\": {}}}}";
    trial *const self = begin("soak.rcp", soak, bindings);
    const detent_time before = system_clock(CLOCK_PROCESS_CPUTIME_ID);
    detent_plant_run(self->plant, length);
    const detent_time used = system_clock(CLOCK_PROCESS_CPUTIME_ID) - before;
    pthread_t thread;
    require(pthread_create(&thread, NULL, watch_saves, self) == 0, "starting a thread");
    detent_plant_run(self->plant, length + length / 2);
    self->over = true;
    pthread_join(thread, NULL);
    printf("\nA recipe in a soak uses %.2f %% of one core. Its newest saved state was at most %lld "
           "ms old.\n",
           100.0 * (double)used / (double)length, (long long)(self->oldest_save / MILLISECOND));
    discard(self);
}

int main(int count, char **arguments) {
    const long seconds = count > 1 ? strtol(arguments[1], NULL, 10) : 10;
    require(seconds >= 1 && seconds <= MOST_SAMPLES / (DETENT_SECOND / PERIOD),
            "reading SECONDS, from 1 to 600,");
    const detent_time length = seconds * DETENT_SECOND;
    char dead[400];
    snprintf(dead, sizeof dead,
             "{\"devices\": {\"rack\": {\"driver\": \"modbus-tcp\", \"host\": \"127.0.0.1\", "
             "\"port\": %u}},"
             " \"points\": {\"IN\": {\"device\": \"rack\", \"address\": \"input:0\"},"
             " \"OUT\": {\"device\": \"rack\", \"address\": \"holding:0\", \"safe\": 0}}}",
             open_dead_device());
    printf("Lateness of a wake-up every 5 ms, in microseconds, over %ld s\n", seconds);
    printf("%-20s %7s %7s %12s %10s %6s %7s %9s\n", "", "median", "99th", "bare median",
           "bare 99th", "ratio", "drift", "overruns");
    measure("alone", "{}", false, length);
    measure("a dead device", dead, false, length);
    measure("20 polling clients",
            "{\"serve\": {\"modbus-tcp\": {\"port\": 0, \"map\": {\"holding:0\": {\"tag\": "
            "\"COUNT\", \"type\": \"i32\"}}}}}",
            true, length);
    measure_idling(length);
    return 0;
}
