/* Cyrano's services: X(name, signature, manner, meaning). Each is the function cyrano_do_NAME.
 *
 * A first `n` is one of the choices in records.h. The pair `in` is a number of either type: its
 * register, and whether that holds a float. A result is written only if the service finishes.
 */
#ifndef VM_CYRANO_SERVICES_H
#define VM_CYRANO_SERVICES_H

typedef enum service_manner {
    SERVICE_ASKS, /* has no effect but its result */
    SERVICE_ACTS,
    SERVICE_WAITS /* may park its chart, which later runs the whole command again */
} service_manner;

/* clang-format off */
#define CYRANO_SERVICES(X) \
/* charts.c */ \
X(start_chart,      "kI",    ACTS,  "Start a chart at its top, and say whether that worked.") \
X(stop_chart,       "k",     ACTS,  "Stop a chart.") \
X(suspend_chart,    "kI",    WAITS, "Suspend a chart, and say whether it was running.") \
X(continue_chart,   "kI",    ACTS,  "Continue a chart, and say whether it was suspended.") \
X(continue_caller,  "I",     ACTS,  "Continue the chart that started this one.") \
X(chart_status,     "kI",    ASKS,  "Give a chart's status bits.") \
X(chart_is,         "nkI",   ASKS,  "Test a chart's condition.") \
X(caller_is,        "nI",    ASKS,  "Test the condition of the chart that started this one.") \
X(set_priority,     "i",     ACTS,  "Set how many slices in a row this chart gets.") \
X(stop_culprit,     "",      ACTS,  "Stop the chart that caused the top error.") \
X(suspend_culprit,  "I",     WAITS, "Suspend the chart that caused the top error.") \
/* errors.c */ \
X(error_code,       "I",     ASKS,  "Give the top error's code, or 0.") \
X(error_count,      "I",     ASKS,  "Count the queued errors.") \
X(next_error,       "",      ACTS,  "Drop the top error.") \
X(clear_errors,     "",      ACTS,  "Drop every error.") \
X(chart_erred,      "kI",    ASKS,  "Test whether a chart caused the top error.") \
X(unit_erred,       "3I",    ASKS,  "Test whether a unit caused the top error.") \
X(any_unit_erred,   "I",     ASKS,  "Test whether the top error is of a unit's kind.") \
X(silent_unit,      "nI",    ACTS,  "Give the address or port of the top error's unit. Fails unless that is a 29.") \
/* timers.c */ \
X(read_timer,       "2F",    ASKS,  "Give the seconds that a timer has left.") \
X(set_timer,        "f2",    ACTS,  "Start a timer.") \
X(timer_expired,    "2I",    ASKS,  "Test whether a timer is at zero.") \
X(delay,            "i",     WAITS, "Wait some milliseconds.") \
X(delay_seconds,    "f",     WAITS, "Wait some seconds.") \
/* clock.c */ \
X(get_clock,        "nI",    ASKS,  "Read a field of the calendar.") \
X(set_clock,        "ni",    ACTS,  "Set a field of the calendar.") \
X(set_date,         "s",     ACTS,  "Set the date from mm/dd/yy.") \
X(set_time,         "s",     ACTS,  "Set the time from hh:mm:ss.") \
X(stamp,            "nS",    ACTS,  "Write the date or the time.") \
/* numbers.c */ \
X(function,         "nfF",   ACTS,  "Apply a mathematical function.") \
X(power,            "ffF",   ACTS,  "Raise a number to a power.") \
X(shift_table,      "iT",    ACTS,  "Move a table's elements up or down.") \
X(own_address,      "I",     ASKS,  "Give the controller's address.") \
X(saved_crc,        "I",     ASKS,  "Give the strategy's CRC as assembled.") \
X(present_crc,      "I",     ASKS,  "Give the same, unless the code has changed since power-up.") \
/* strings.c */ \
X(move_string,      "sS",    ACTS,  "Copy a string.") \
X(append_string,    "sS",    ACTS,  "Add a string to another.") \
X(append_character, "iS",    ACTS,  "Add a byte to a string.") \
X(string_length,    "sI",    ASKS,  "Give a string's length.") \
X(nth_character,    "siI",   ASKS,  "Give a string's byte, counting from 1.") \
X(substring,        "siiS",  ACTS,  "Copy some bytes from a position on.") \
X(strings_equal,    "ssI",   ASKS,  "Compare two strings.") \
X(load_string,      "isS",   ACTS,  "Copy an element of a string table.") \
X(store_string,     "siS",   ACTS,  "Replace an element of a string table.") \
X(string_in_table,  "sisI",  ACTS,  "Compare a string with an element of a string table.") \
X(verify_checksum,  "sI",    ASKS,  "Give the status of an Optomux message.") \
X(verify_crc,       "sI",    ASKS,  "Give the status of a message that ends in a CRC.") \
/* conversions.c */ \
X(number_text,      "inS",   ACTS,  "Write a number.") \
X(number_field,     "iniS",  ACTS,  "Write a number, padded to a length.") \
X(number_fixed,     "iniiS", ACTS,  "Write a number in a length, with some decimals.") \
X(number_hex,       "iS",    ACTS,  "Write an integer in hexadecimal.") \
X(number_hex_field, "iniS",  ACTS,  "Write a number's bits as some hexadecimal digits.") \
X(text_real,        "sF",    ACTS,  "Read a float.") \
X(text_integer,     "sI",    ACTS,  "Read a number, rounding it.") \
X(hex_integer,      "sI",    ACTS,  "Read a hexadecimal integer.") \
X(hex_real,         "sF",    ACTS,  "Read a float's bits in hexadecimal.") \
/* channels.c */ \
X(reach,            "4",     WAITS, "Wait until a channel's unit answers or is given up.") \
X(level,            "4I",    WAITS, "Read a digital channel's level.") \
X(read,             "n4I",   WAITS, "Take one of a channel's readings that is an integer.") \
X(read_real,        "n4F",   WAITS, "Take any of a channel's readings as a float.") \
X(order,            "n4",    WAITS, "Clear, start or stop a digital input's feature.") \
X(link_channel,     "n4",    ACTS,  "Disable or enable a channel.") \
/* digital_outputs.c */ \
X(drive,            "i4",    WAITS, "Turn an output on or off.") \
X(switch_output,    "n4",    WAITS, "The same, to a fixed level.") \
X(pulse,            "nf4",   WAITS, "Hold an output at a level for some seconds.") \
X(pulse_train,      "ffin4", WAITS, "Give a number of pulses, of an on time and an off time.") \
X(square_wave,      "ff4",   WAITS, "Give pulses without end.") \
X(set_period,       "f4",    WAITS, "Set the period of a time-proportioned output.") \
X(set_percent,      "f4",    WAITS, "Set the share of that period for which it is on.") \
X(write_unit,       "ni3",   WAITS, "Set a unit's outputs from 16 bits.") \
/* analog_inputs.c */ \
X(adjust,           "nf4",   WAITS, "Change a setting of an analog input.") \
X(find_offset,      "4I",    WAITS, "Set and give the offset that makes an input read zero scale.") \
X(find_gain,        "4F",    WAITS, "Set and give the gain that makes an input read full scale.") \
/* analog_outputs.c */ \
X(write_analog,     "f4",    WAITS, "Set an analog output.") \
X(ramp,             "ff4",   WAITS, "Ramp an analog output to a value, at a rate.") \
X(switch_analog,    "f4",    WAITS, "Time-proportion an analog output over a period.") \
X(unit_to_table,    "3iu",   WAITS, "Copy a unit's 16 channels to a table.") \
X(table_to_unit,    "iu3",   WAITS, "Copy 16 elements of a table to a unit.") \
/* links.c */ \
X(read_unit,        "3I",    WAITS, "Read a unit's levels as 16 bits.") \
X(clear_latches,    "3",     WAITS, "Clear a unit's on- and off-latches.") \
X(enable_unit,      "3",     WAITS, "Talk to a unit again, if it answers.") \
X(disable_unit,     "3",     ACTS,  "Stop talking to a unit.") \
X(enable_culprit,   "",      WAITS, "Enable the top error's unit, if that is a 29.") \
X(disable_culprit,  "",      ACTS,  "Disable the top error's unit.") \
/* loops.c */ \
X(get_loop,         "n5F",   WAITS, "Read an item of a PID loop.") \
X(set_loop,         "nf5",   WAITS, "Change an item of a PID loop.") \
X(set_manual,       "n5",    WAITS, "Put a PID loop in automatic or manual mode.") \
X(link_loop,        "n5",    ACTS,  "Disable or enable a PID loop.") \
/* reactions.c */ \
X(test_event,       "n6I",   WAITS, "Test a flag of an event/reaction.") \
X(change_event,     "n6",    WAITS, "Clear or set a flag of an event/reaction.") \
X(change_events,    "n3",    WAITS, "Clear or set a flag of all of a unit's event/reactions.") \
X(link_event,       "n6",    ACTS,  "Disable or enable an event/reaction.") \
X(read_hold,        "6I",    WAITS, "Read a hold buffer that holds an integer.") \
X(read_hold_real,   "6F",    WAITS, "Read any hold buffer as a float.") \
X(interrupting,     "3I",    WAITS, "Test a unit's interrupt latch.") \
X(clear_interrupt,  "3",     WAITS, "Clear a unit's interrupt latch.") \
/* hosts.c */ \
X(start_host,       "iI",    ACTS,  "Start a host task on a port.") \
X(stop_host,        "i",     ACTS,  "Stop or suspend the host task on a port.") \
X(resume_host,      "I",     ACTS,  "Start the default host task.") \
X(suspend_host,     "I",     ACTS,  "Suspend the default host task.") \
X(host_priority,    "ii",    ACTS,  "Check the port of a host task, which uses no slices.") \
X(host_heard,       "iI",    ACTS,  "Test whether a host task has had a message since this last asked.") \
X(get_destination,  "nI",    ASKS,  "Give the node that an ARCNET port sends to.") \
X(set_destination,  "ni",    ACTS,  "Choose the node that an ARCNET port sends to.") \
X(any_node,         "I",     ASKS,  "Test whether another node is on the link.") \
X(node_present,     "iI",    ASKS,  "Test whether a node is on the link.") \
X(came_from,        "iI",    ASKS,  "Test who sent the last ARCNET message.") \
/* ports.c */ \
X(request_port,     "iI",    ACTS,  "Open a port for this chart.") \
X(release_port,     "",      ACTS,  "Close this chart's open port.") \
X(configure_port,   "sI",    ACTS,  "Take a serial port's settings from a string.") \
X(set_timeout,      "fi",    ACTS,  "Set a port's time-out, in seconds.") \
X(set_retries,      "i",     ACTS,  "Set how often units and ARCNET nodes are asked again.") \
X(mark_last,        "",      ACTS,  "Let RTS drop after this chart's next character.") \
X(count_waiting,    "iI",    ASKS,  "Count the bytes that a port has received.") \
X(any_waiting,      "iI",    ACTS,  "Test whether a port has received any.") \
X(count_open,       "I",     ACTS,  "Count the bytes that the open port has received.") \
X(empty_port,       "iI",    ACTS,  "Drop what a port has received.") \
X(empty_open,       "",      ACTS,  "Drop what the open port has received.") \
/* port_commands.c */ \
X(send,             "nsiI",  WAITS, "Send a string in a frame.") \
X(send_character,   "iiI",   WAITS, "Send a byte.") \
X(send_line_end,    "iI",    WAITS, "End a line or send a message.") \
X(send_table,       "iTiI",  WAITS, "Send 32 elements of a table.") \
X(receive,          "nSiI",  WAITS, "Receive a frame.") \
X(receive_character, "iI",   WAITS, "Receive a byte.") \
X(receive_table,    "iTiI",  WAITS, "Receive 32 elements of a table.") \
X(exchange,         "nsiSI", WAITS, "Send a frame and receive one.") \
X(print,            "s",     WAITS, "Send a string on the open port.") \
X(print_character,  "i",     WAITS, "Send a byte on the open port.") \
X(print_line_end,   "",      WAITS, "End a line or send a message on the open port.") \
X(print_message,    "I",     WAITS, "The same, within the port's time-out.") \
X(print_table,      "iT",    WAITS, "Send 32 elements of a table on the open port.") \
X(print_stamp,      "n",     WAITS, "Send the date or the time on the open port.") \
X(print_number,     "in",    WAITS, "Send a number and a space on the open port.") \
X(print_field,      "ini",   WAITS, "Send a padded number on the open port.") \
X(print_fixed,      "inii",  WAITS, "Send a number with some decimals on the open port.") \
X(input,            "S",     WAITS, "Receive a line on the open port.") \
X(input_character,  "I",     WAITS, "Receive a byte on the open port.") \
X(input_table,      "iT",    WAITS, "Receive 32 elements of a table on the open port.")
/* clang-format on */

#define CYRANO_NUMBER_SERVICE(name, ...) SERVICE_##name,
typedef enum cyrano_service { CYRANO_SERVICES(CYRANO_NUMBER_SERVICE) } cyrano_service;

#endif
