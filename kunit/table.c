// SPDX-License-Identifier: GPL-2.0
/* Apart from driver.c, so that "make mutate" recompiles little. */

#include "../drivers/model.c"
