/* Strings and string tables. Whatever passes a string's width is dropped without an error. */
#include "vm/common/checksums.h"
#include "vm/common/digits.h"
#include "vm/cyrano/controller.h"

static vm_result replace(vm *machine, uint32_t store, uint32_t element, vm_text text) {
    vm_write_text(machine, store, element, 0, text);
    return VM_NEXT;
}

static vm_result append(vm *machine, uint32_t store, vm_text text) {
    vm_append_text(machine, store, 0, text);
    return VM_NEXT;
}

static bool has_element(const vm *machine, uint32_t store, int32_t index) {
    return (uint32_t)index < vm_store_count(machine, store);
}

CYRANO_SERVICE(move_string) {
    return replace(machine, arguments[1], 0, TEXT(0));
}

CYRANO_SERVICE(append_string) {
    return append(machine, arguments[1], TEXT(0));
}

CYRANO_SERVICE(append_character) {
    const char character = (char)INTEGER(0);
    return append(machine, arguments[1], (vm_text){&character, 1});
}

CYRANO_SERVICE(string_length) {
    INTEGER(1) = (int32_t)TEXT(0).length;
    return VM_NEXT;
}

CYRANO_SERVICE(nth_character) {
    const vm_text text = TEXT(0);
    const uint32_t offset = (uint32_t)INTEGER(1) - 1;
    INTEGER(2) = offset < text.length ? (uint8_t)text.bytes[offset] : STATUS_BAD_LIMIT;
    return VM_NEXT;
}

CYRANO_SERVICE(substring) {
    const vm_text text = TEXT(0);
    const int32_t length = (int32_t)text.length;
    const int32_t offset = clamp_integer(INTEGER(1), 1, length + 1) - 1;
    const int32_t count = clamp_integer(INTEGER(2), 0, length - offset);
    return replace(machine, arguments[3], 0, (vm_text){text.bytes + offset, (uint32_t)count});
}

CYRANO_SERVICE(strings_equal) {
    INTEGER(2) = vm_truth(text_equals(TEXT(0), TEXT(1)));
    return VM_NEXT;
}

CYRANO_SERVICE(load_string) {
    if (!has_element(machine, arguments[1], INTEGER(0))) {
        return cyrano_fail(machine, ERROR_BAD_INDEX);
    }
    return replace(machine, arguments[2], 0,
                   vm_read_text(machine, arguments[1], (uint32_t)INTEGER(0)));
}

CYRANO_SERVICE(store_string) {
    if (!has_element(machine, arguments[2], INTEGER(1))) {
        return cyrano_fail(machine, ERROR_BAD_INDEX);
    }
    return replace(machine, arguments[2], (uint32_t)INTEGER(1), TEXT(0));
}

CYRANO_SERVICE(string_in_table) {
    if (!has_element(machine, arguments[2], INTEGER(1))) {
        return cyrano_fail(machine, ERROR_BAD_INDEX);
    }
    const vm_text element = vm_read_text(machine, arguments[2], (uint32_t)INTEGER(1));
    INTEGER(3) = vm_truth(text_equals(TEXT(0), element));
    return VM_NEXT;
}

/* ---- Checked messages ---- */

status_code cyrano_check_optomux(vm_text message) {
    if (message.length == 0) {
        return STATUS_EMPTY;
    }
    const char first = message.bytes[0];
    if (message.length < 3) {
        return message.length == 1 && first == 'A' ? STATUS_OK : STATUS_TOO_FEW;
    }
    if (first != 'A' && first != '>') {
        return first == 'N' ? STATUS_NAK : STATUS_BAD_START;
    }
    const uint8_t sum = checksum_sum8(message.bytes + 1, message.length - 3);
    return digits_hexadecimal_value(message.bytes[message.length - 2]) == sum >> 4 &&
                   digits_hexadecimal_value(message.bytes[message.length - 1]) == (sum & 15)
               ? STATUS_OK
               : STATUS_BAD_CHECK;
}

bool cyrano_has_crc(vm_text message) {
    if (message.length < 2) {
        return false;
    }
    const uint8_t *const end = (const uint8_t *)message.bytes + message.length;
    return checksum_crc16(0, message.bytes, message.length - 2) == (end[-2] << 8 | end[-1]);
}

CYRANO_SERVICE(verify_checksum) {
    INTEGER(1) = cyrano_check_optomux(TEXT(0));
    return VM_NEXT;
}

CYRANO_SERVICE(verify_crc) {
    INTEGER(1) = cyrano_has_crc(TEXT(0)) ? STATUS_OK : STATUS_BAD_CHECK;
    return VM_NEXT;
}
