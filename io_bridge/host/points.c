/* Checks the points of a bindings file against the devices and the image. */
#include "io_bridge/host/reader.h"
#include "io_bridge/real/gpio.h"
#include "io_bridge/real/modbus_layout.h"

#include <string.h>

typedef struct point_settings {
    const json_value *device;
    double scale;
    double offset;
    double safe;
    double on_loss;
    point_request request;
} point_settings;

static const char *const biases[] = {[GPIO_AS_IS] = "as-is",
                                     [GPIO_PULL_UP] = "pull-up",
                                     [GPIO_PULL_DOWN] = "pull-down",
                                     [GPIO_FLOATING] = "none",
                                     NULL};

static const setting point_keys[] = {
    STRING("device", point_settings, device, true),
    STRING("address", point_settings, request.address, true),
    NUMBER("scale", point_settings, scale, 1, -LARGEST, LARGEST),
    NUMBER("offset", point_settings, offset, 0, -LARGEST, LARGEST),
    SETTING("safe", point_settings, safe, 0, -LARGEST, LARGEST, .kind = SETTING_LEVEL),
    SETTING("on_loss", point_settings, on_loss, 0, -LARGEST, LARGEST, .kind = SETTING_LEVEL),
    CHOICE("type", point_settings, request.type, modbus_types),
    CHOICE("order", point_settings, request.order, modbus_orders),
    CHOICE("bias", point_settings, request.bias, biases),
    {0},
};

static const char *identity_of(const reader *read, const detent_tag_info *info) {
    return arena_format(read->log->memory, "%d.%u", (int)info->role, info->point);
}

/* Returns false if an earlier entry has the same identity. */
static bool claim(reader *read, const json_value *entry, const char *identity) {
    const uint32_t earlier = names_find(&read->identities, identity);
    if (earlier != NAME_UNKNOWN) {
        const json_value *const first = read->claimants.items[earlier].entry;
        report_error(read->log, entry->key_place,
                     "'%s' is bound twice: it is the same point as '%s' on line %u", entry->key,
                     first->key, first->key_place.line);
        return false;
    }
    names_set(read->log->memory, &read->identities, identity, read->claimants.count);
    VECTOR_PUSH(read->log->memory, read->claimants, (claimant){entry});
    return true;
}

/* Finds the point that an entry is for, and returns its role; DETENT_VARIABLE after an error. */
static detent_role claim_point(reader *read, const json_value *entry, detent_binding *binding) {
    if (binding->signal != DETENT_POINT) {
        return claim(read, entry, entry->key) ? DETENT_OUTPUT : DETENT_VARIABLE;
    }
    detent_tag_info info;
    if (!site_find_tag(read->site, entry->key, entry->key_place, true, &binding->tag, &info)) {
        return DETENT_VARIABLE;
    }
    if (info.role == DETENT_VARIABLE || info.type > DETENT_FLOAT) {
        report_error(read->log, entry->key_place,
                     "'%s' is a variable; only inputs and outputs can be bound", entry->key);
        return DETENT_VARIABLE;
    }
    if (info.role == DETENT_OUTPUT) {
        read->driving_loops |= info.loops;
    }
    return claim(read, entry, identity_of(read, &info)) ? info.role : DETENT_VARIABLE;
}

static uint32_t find_device(const reader *read, const json_value *name) {
    const uint32_t index = names_find(&read->devices, name->text);
    if (index == NAME_UNKNOWN) {
        choices known = {.hint.wanted = name->text};
        FOR_EACH (const device_plan, device, read->plan->devices) {
            if (names_find(&read->devices, device->entry->key) != NAME_UNKNOWN) {
                choices_offer(read->log->memory, &known, device->entry->key);
            }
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

static void check_driver_keys(diagnostics *log, const device_plan *device,
                              const json_value *entry) {
    static const char *const keys[] = {"type", "order", "bias"};
    const char *const taken = device->kind->point_keys != NULL ? device->kind->point_keys : "";
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const json_value *const given = json_member(entry, keys[i]);
        if (given != NULL && strstr(taken, keys[i]) == NULL) {
            report_error(log, given->key_place, "the points of %s take no '%s'", device->name,
                         keys[i]);
        }
    }
}

static bool can_hold(const plant_site *site, detent_tag tag, double value) {
    detent_tag_info info = {.size = sizeof info};
    detent_describe_tag(site->image, tag, &info);
    return info.type == DETENT_INT16   ? value >= INT16_MIN && value <= UINT16_MAX
           : info.type == DETENT_INT32 ? value >= INT32_MIN && value <= INT32_MAX
                                       : true;
}

static bool is_digital(const plant_site *site, const detent_binding *binding) {
    detent_tag_info info = {.size = sizeof info};
    detent_describe_tag(site->image, binding->tag, &info);
    return binding->signal != DETENT_POINT || info.type == DETENT_BOOL;
}

static void read_fallback(const reader *read, const point_settings *given,
                          detent_binding *binding) {
    const json_value *const entry = given->request.entry;
    const bool input = given->request.role == DETENT_INPUT;
    const json_value *const own = json_member(entry, input ? "on_loss" : "safe");
    const json_value *const other = json_member(entry, input ? "safe" : "on_loss");
    binding->has_fallback = own != NULL;
    binding->fallback = input ? given->on_loss : given->safe;
    if (other != NULL) {
        report_error(read->log, other->key_place, "'%s' is for %ss, and '%s' is an %s", other->key,
                     input ? "output" : "input", entry->key, input ? "input" : "output");
    } else if (own == NULL && !input && read->plan->real && binding->signal == DETENT_POINT) {
        report_error(read->log, entry->key_place,
                     "'%s' needs a 'safe' value, as every output does beside a real driver",
                     entry->key);
    } else if (own != NULL && input && !can_hold(read->site, binding->tag, binding->fallback)) {
        report_error(read->log, own->place, "'%s' cannot hold this value", entry->key);
    } else if (own != NULL && !input && binding->fallback < 0 && is_digital(read->site, binding)) {
        /* Whoever writes Cyrano's -1 for true must not get an output that is off. */
        report_error(read->log, own->place, "'%s' is digital: its 'safe' value is true or false",
                     entry->key);
    }
}

static uint32_t locate(const reader *read, const device_plan *device, const point_request *point) {
    if (device->kind == NULL) {
        return NAME_UNKNOWN;
    }
    check_driver_keys(read->log, device, point->entry);
    if (device->kind->locate != NULL) {
        return point->role != DETENT_VARIABLE ? device->kind->locate(read->site, device, point)
                                              : NAME_UNKNOWN;
    }
    const uint32_t channel =
        device->addresses != NULL ? find_channel(read->log, device, point->address) : NAME_UNKNOWN;
    if (channel == NAME_UNKNOWN || point->role == DETENT_VARIABLE) {
        return NAME_UNKNOWN;
    }
    claim_channel(read->log, device, channel, point->entry, point->role);
    return channel;
}

void points_read(reader *read, const json_value *entry, detent_signal signal) {
    diagnostics *const log = read->log;
    detent_binding binding = {.size = sizeof binding, .signal = signal};
    point_settings given = {.request = {.entry = entry, .binding = &binding}};
    given.request.role = claim_point(read, entry, &binding);
    if (!settings_expect(log, entry, JSON_OBJECT)) {
        return;
    }
    settings_read(log, entry, arena_format(log->memory, "point '%s'", entry->key), point_keys, NULL,
                  &given);
    binding.scale = site_scale(read->site, entry, given.scale);
    binding.offset = given.offset;
    if (given.request.role != DETENT_VARIABLE) {
        read_fallback(read, &given, &binding);
    }
    const uint32_t index = given.device != NULL ? find_device(read, given.device) : NAME_UNKNOWN;
    if (index == NAME_UNKNOWN || given.request.address == NULL) {
        return;
    }
    binding.channel = locate(read, &read->plan->devices.items[index], &given.request);
    if (binding.channel != NAME_UNKNOWN) {
        VECTOR_PUSH(log->memory, read->plan->points,
                    (point_plan){.device = index, .binding = binding});
    }
}

void points_report_unbound(reader *read, location place) {
    const detent_image *const image = read->site->image;
    arena *const memory = read->log->memory;
    /* A point may have several tags. Those that an operator watches are the best known. */
    for (uint32_t turn = 0; turn < 2 * detent_tag_count(image); turn++) {
        const bool any = turn >= detent_tag_count(image);
        detent_tag_info info = {.size = sizeof info};
        for (detent_tag tag = {turn % detent_tag_count(image), 0};
             detent_describe_tag(image, tag, &info) == DETENT_OK && info.role != DETENT_VARIABLE &&
             (any || info.headline);
             tag.element++) {
            const char *const identity = identity_of(read, &info);
            const bool needed = !info.spare || (info.loops & read->driving_loops) != 0;
            if (needed && names_find(&read->identities, identity) == NAME_UNKNOWN) {
                names_set(memory, &read->identities, identity, 0);
                report_error(read->log, place,
                             "%s '%s%s', which has no binding; bind it, or say "
                             "\"unbound\": \"simulate\"",
                             info.spare ? "a loop whose output is bound reads" : "the program uses",
                             info.name,
                             info.elements > 0 ? arena_format(memory, "[%u]", tag.element) : "");
            }
        }
    }
}
