/* Checks the devices, points and ports of a bindings file against the drivers and the image. */
#include "io_bridge/host/bindings.h"

#include <string.h>

typedef struct reader {
    const plant_site *site;
    diagnostics *log;
    plant_plan *plan;
    name_table devices;      /* to indexes into the plan's */
    name_table bound_points; /* from a point's role and number to its index in `points` */
    const json_value *points;
} reader;

/* ---- Devices ---- */

static const driver_kind *find_driver(diagnostics *log, const json_value *entry,
                                      const char *owner) {
    const json_value *const name = json_member(entry, "driver");
    if (name != NULL && !settings_expect(log, name, JSON_STRING)) {
        return NULL;
    }
    choices known = {.hint.wanted = name != NULL ? name->text : ""};
    for (const driver_kind *kind = driver_kinds; kind->name != NULL; kind++) {
        if (name != NULL && strcmp(kind->name, name->text) == 0) {
            return kind;
        }
        choices_offer(log->memory, &known, kind->name);
    }
    if (name == NULL) {
        report_error(log, entry->place, "%s needs the key 'driver'; the drivers are %s", owner,
                     known.list.items);
    } else {
        report_error(log, name->place, "unknown driver '%s' (the drivers are %s)%s", name->text,
                     known.list.items, suggestion_text(log->memory, &known.hint));
    }
    return NULL;
}

static device_plan read_device(const plant_site *site, const json_value *entry) {
    diagnostics *const log = site->log;
    device_plan device = {.entry = entry};
    const char *const owner = arena_format(log->memory, "device '%s'", entry->key);
    device.kind = settings_expect(log, entry, JSON_OBJECT) ? find_driver(log, entry, owner) : NULL;
    if (device.kind == NULL) {
        return device;
    }
    device.state = arena_allocate(site->lasting, 1, device.kind->state_size);
    device.addresses = device.kind->addresses;
    device.sound = settings_read(log, entry, owner, device.kind->settings, "driver", device.state);
    if (device.sound && device.kind->survey != NULL) {
        device.kind->survey(site, &device);
    }
    size_t count = 0;
    while (device.addresses != NULL && device.addresses[count].name != NULL) {
        count++;
    }
    device.users = ARENA_NEW(log->memory, const json_value *, count);
    return device;
}

/* ---- Points ---- */

typedef struct point_settings {
    const json_value *device;
    const json_value *address;
    double scale;
    double offset;
    double safe;
} point_settings;

static const setting point_keys[] = {
    {"device", offsetof(point_settings, device), .kind = SETTING_STRING, .required = true},
    {"address", offsetof(point_settings, address), .kind = SETTING_STRING, .required = true},
    {"scale", offsetof(point_settings, scale), 1, -1e30, 1e30, SETTING_NUMBER, false},
    {"offset", offsetof(point_settings, offset), 0, -1e30, 1e30, SETTING_NUMBER, false},
    {"safe", offsetof(point_settings, safe), 0, -1e30, 1e30, SETTING_LEVEL, false},
    {0},
};

static void report_unknown_tag(const reader *read, const json_value *entry) {
    arena *const memory = read->log->memory;
    const size_t length = strcspn(entry->key, "[");
    suggestion hint = {.wanted = arena_copy(memory, entry->key, length)};
    for (uint32_t id = 0; id < detent_tag_count(read->site->image); id++) {
        detent_tag_info info = {.size = sizeof info};
        if (detent_describe_tag(read->site->image, (detent_tag){id, 0}, &info) == DETENT_OK &&
            info.role != DETENT_VARIABLE) {
            suggestion_offer(&hint, info.name);
        }
    }
    report_error(read->log, entry->key_place, "unknown tag '%s'%s", entry->key,
                 suggestion_text(memory, &hint));
}

/* Finds the point that an entry is for, and returns its role; DETENT_VARIABLE after an error. */
static detent_role claim_point(reader *read, const json_value *entry, detent_tag *tag) {
    const detent_status status = detent_find_tag(read->site->image, entry->key, tag);
    detent_tag_info info = {.size = sizeof info};
    if (status == DETENT_BAD_INDEX) {
        report_error(read->log, entry->key_place,
                     "the index of tag '%s' is missing, unwanted or too big", entry->key);
        return DETENT_VARIABLE;
    }
    if (status != DETENT_OK || detent_describe_tag(read->site->image, *tag, &info) != DETENT_OK) {
        report_unknown_tag(read, entry);
        return DETENT_VARIABLE;
    }
    if (info.role == DETENT_VARIABLE || info.type > DETENT_FLOAT) {
        report_error(read->log, entry->key_place,
                     "'%s' is a variable; only inputs and outputs can be bound", entry->key);
        return DETENT_VARIABLE;
    }
    const char *const identity =
        arena_format(read->log->memory, "%d.%u", (int)info.role, info.point);
    const uint32_t earlier = names_find(&read->bound_points, identity);
    if (earlier != NAME_UNKNOWN) {
        const json_value *const first = &read->points->members.items[earlier];
        report_error(read->log, entry->key_place,
                     "'%s' is bound twice: it is the same point as '%s' on line %u", entry->key,
                     first->key, first->key_place.line);
        return DETENT_VARIABLE;
    }
    names_set(read->log->memory, &read->bound_points, identity,
              (uint32_t)(entry - read->points->members.items));
    return info.role;
}

static uint32_t find_device(const reader *read, const json_value *name) {
    const uint32_t index = names_find(&read->devices, name->text);
    if (index == NAME_UNKNOWN) {
        choices known = {.hint.wanted = name->text};
        FOR_EACH (const device_plan, device, read->plan->devices) {
            choices_offer(read->log->memory, &known, device->entry->key);
        }
        report_error(read->log, name->place, "unknown device '%s'%s", name->text,
                     choices_text(read->log->memory, &known, "devices"));
    }
    return index;
}

static uint32_t find_channel(diagnostics *log, const device_plan *device, const json_value *name) {
    choices known = {.hint.wanted = name->text};
    for (uint32_t channel = 0; device->addresses[channel].name != NULL; channel++) {
        const char *const candidate = device->addresses[channel].name;
        if (*candidate != '\0' && names_equal(candidate, name->text)) {
            return channel;
        }
    }
    for (const device_address *address = device->addresses; address->name != NULL; address++) {
        if (*address->name != '\0') {
            choices_offer(log->memory, &known, address->name);
        }
    }
    report_error(log, name->place, "unknown address '%s' on device '%s'%s", name->text,
                 device->entry->key, choices_text(log->memory, &known, "addresses"));
    return NAME_UNKNOWN;
}

static void claim_channel(diagnostics *log, const device_plan *device, uint32_t channel,
                          const json_value *entry, detent_role role) {
    const device_address *const address = &device->addresses[channel];
    const json_value *const user = device->users[channel];
    const location place = json_member(entry, "address")->place;
    if (role != address->role) {
        report_error(log, place, "'%s' is an %s, but address '%s' of device '%s' is for an %s",
                     entry->key, role == DETENT_INPUT ? "input" : "output", address->name,
                     device->entry->key, role == DETENT_INPUT ? "output" : "input");
    } else if (user == NULL) {
        device->users[channel] = entry;
    } else if (role == DETENT_OUTPUT) {
        report_error(log, place, "address '%s' of device '%s' is already driven by '%s' on line %u",
                     address->name, device->entry->key, user->key, user->key_place.line);
    }
}

static void read_point(reader *read, const json_value *entry) {
    diagnostics *const log = read->log;
    detent_tag tag = {0};
    const detent_role role = claim_point(read, entry, &tag);
    if (!settings_expect(log, entry, JSON_OBJECT)) {
        return;
    }
    point_settings given = {0};
    settings_read(log, entry, arena_format(log->memory, "point '%s'", entry->key), point_keys, NULL,
                  &given);
    if (given.scale > -1e-30 && given.scale < 1e-30) {
        report_error(log, json_member(entry, "scale")->place, "'scale' must not be 0");
    }
    const json_value *const safe = json_member(entry, "safe");
    if (safe != NULL && role == DETENT_INPUT) {
        report_error(log, safe->key_place, "'safe' is for outputs, and '%s' is an input",
                     entry->key);
    }
    const uint32_t index = given.device != NULL ? find_device(read, given.device) : NAME_UNKNOWN;
    if (index == NAME_UNKNOWN || given.address == NULL ||
        read->plan->devices.items[index].addresses == NULL) {
        return;
    }
    const device_plan *const device = &read->plan->devices.items[index];
    const uint32_t channel = find_channel(log, device, given.address);
    if (channel != NAME_UNKNOWN && role != DETENT_VARIABLE) {
        claim_channel(log, device, channel, entry, role);
        const detent_binding binding = {sizeof binding, tag, channel, given.scale, given.offset};
        VECTOR_PUSH(log->memory, read->plan->points, (point_plan){index, binding});
    }
}

/* ---- Ports ---- */

/* No driver in the table carries bytes, so every entry ends in an error. */
static void read_port(const plant_site *site, const json_value *entry) {
    diagnostics *const log = site->log;
    uint32_t port = 0;
    if (detent_find_port(site->image, entry->key, &port) != DETENT_OK) {
        choices known = {.hint.wanted = entry->key};
        for (port = 0; detent_port_name(site->image, port) != NULL; port++) {
            choices_offer(log->memory, &known, detent_port_name(site->image, port));
        }
        report_error(log, entry->key_place, "unknown port '%s'%s", entry->key,
                     choices_text(log->memory, &known, "ports"));
    }
    if (!settings_expect(log, entry, JSON_OBJECT)) {
        return;
    }
    const driver_kind *const kind =
        find_driver(log, entry, arena_format(log->memory, "port '%s'", entry->key));
    if (kind != NULL) {
        report_error(log, json_member(entry, "driver")->place, "driver '%s' cannot carry a port",
                     kind->name);
    }
}

/* ---- The file ---- */

typedef struct sections {
    const json_value *devices;
    const json_value *points;
    const json_value *ports;
    const json_value *unbound;
    double version;
} sections;

static const setting section_keys[] = {
    {"devices", offsetof(sections, devices), .kind = SETTING_OBJECT},
    {"points", offsetof(sections, points), .kind = SETTING_OBJECT},
    {"ports", offsetof(sections, ports), .kind = SETTING_OBJECT},
    {"unbound", offsetof(sections, unbound), .kind = SETTING_STRING},
    {"version", offsetof(sections, version), 1, 1, 1e6, SETTING_NUMBER, false},
    {0},
};

static uint32_t member_count(const json_value *object) {
    return object != NULL ? object->members.count : 0;
}

static void read_sections(const plant_site *site, const sections *given, plant_plan *plan) {
    arena *const memory = site->log->memory;
    reader read = {site, site->log, plan, .devices.exact = true, .points = given->points};
    for (uint32_t i = 0; i < member_count(given->devices); i++) {
        const json_value *const entry = &given->devices->members.items[i];
        names_set(memory, &read.devices, entry->key, i);
        VECTOR_PUSH(memory, plan->devices, read_device(site, entry));
    }
    for (uint32_t i = 0; i < member_count(given->points); i++) {
        read_point(&read, &given->points->members.items[i]);
    }
    for (uint32_t i = 0; i < member_count(given->ports); i++) {
        read_port(site, &given->ports->members.items[i]);
    }
    FOR_EACH (device_plan, device, plan->devices) {
        if (device->sound && device->addresses != NULL) {
            device->driver = device->kind->build(site, device);
        }
    }
}

void bindings_read(const plant_site *site, const detent_source *source, plant_plan *plan) {
    diagnostics *const log = site->log;
    text_file file;
    if (!text_decode(log, source->name, source->bytes, source->size, &file)) {
        return;
    }
    const json_value *const document = json_parse(log, &file);
    if (document == NULL || !settings_expect(log, document, JSON_OBJECT)) {
        return;
    }
    sections given = {0};
    settings_read(log, document, "the bindings", section_keys, NULL, &given);
    if (given.version != 1) {
        report_error(log, json_member(document, "version")->place,
                     "this release reads only version 1 of the bindings format");
        return;
    }
    if (given.unbound != NULL && strcmp(given.unbound->text, "simulate") != 0) {
        report_error(log, given.unbound->place, "'unbound' can only be \"simulate\"");
    }
    if (detent_bridge_size(member_count(given.devices), member_count(given.points)) == 0) {
        report_error(log, document->place, "there are too many devices or points");
        return;
    }
    read_sections(site, &given, plan);
}
