/* The kernels that jump, fail, or work lane by lane. They are the same on every instruction set. A jump goes
 * x steps onward. */
#ifndef SEEP_SAMPLE_CONTROL_H
#define SEEP_SAMPLE_CONTROL_H

#include "sample/machine.h"

seep_kernel seep_control_start; /* `out` := the mask of the lanes that hold a run */
seep_kernel seep_control_stop;
seep_kernel seep_control_skip; /* jumps if c is empty */

/* For loop number y, whose mask is c. */
seep_kernel seep_control_enter;
seep_kernel seep_control_test;   /* follows SEEP_KERNEL_NARROW: jumps if no run is left, else may compact */
seep_kernel seep_control_repeat; /* jumps; a counts recent passes, and b is the mask of the runs that go on */

/* For the instruction `data` on the 64-bit columns a and b, in the lanes of c. Both fail on a fault. */
seep_kernel seep_control_check;
seep_kernel seep_control_apply; /* `out` := the result */

/* `out` := a draw of 64 bits from the x segments at `data`, whose masses are cumulative. */
seep_kernel seep_control_choose;

/* The work after which a block looks at the stop flag and the clock: some tens of milliseconds. */
enum { SEEP_WORK_BETWEEN_POLLS = 1 << 28 };

#endif
