// Nothing interrupts a JavaScript thread or runs in its place, so there is nothing to switch off.
import type { Primitive } from '../ir/primitive.js';
import { nothing } from './spelling.js';

export const interrupts: Primitive = {
  headers: ['linux/preempt.h', 'linux/irqflags.h', 'linux/bottom_half.h'],
  source: `
    #define local_irq_save(flags) ((void)((flags) = 0))
    #define local_irq_restore(flags) ((void)(flags))
    ${nothing(`local_irq_disable local_irq_enable local_bh_disable local_bh_enable preempt_disable
      preempt_enable preempt_disable_nested preempt_enable_nested preempt_disable_notrace preempt_enable_notrace cond_resched schedule`)}`,
};
