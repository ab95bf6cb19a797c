// Logging and delays, which only read their arguments.
import type { Primitive } from '../ir/primitive.js';
import { all, forEach } from './spelling.js';

export const log: Primitive = {
  headers: ['linux/printk.h', 'linux/delay.h'],
  builtins: all(
    `printk printf pr_debug pr_info pr_notice pr_warn pr_err pr_crit pr_devel pr_cont pr_warn_once pr_err_once
    dev_dbg dev_info dev_warn dev_err trace_printk msleep ssleep udelay mdelay usleep_range`,
    'log',
  ),
  source: forEach(
    'EMERG ALERT CRIT ERR WARNING NOTICE INFO DEBUG',
    (level) => `#define KERN_${level} ""`,
  ),
};
