#ifndef ABI_CHECKS_H
#define ABI_CHECKS_H

#include "session.h"

void check_table(void);
void check_catalog(void);
void check_description(const subject *what);

void check_output_struct_sizes(void);
void check_input_struct_sizes(const subject *what);

void check_null_arguments(void);
void check_bad_requests(void);
void check_bad_tiles(const subject *what);

void check_call_order(const subject *what);
void check_text(const subject *what);
void check_stored_parameters(const subject *what);

void check_tile_order(const subject *what);
void check_misaligned_windows(const subject *what);
void check_process_modes(const subject *what);

void check_failing_allocations(const subject *what);
void check_reloading(void);

void check_concurrent_tiles(const subject *what);
void check_two_encoders(const subject *what);
void check_cancel(const subject *what);

#endif
