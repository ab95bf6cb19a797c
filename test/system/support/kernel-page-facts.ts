// What is true of the twelve code blocks of the kernel's kref page.
export const FIRST_LINES = [24, 41, 60, 67, 83, 138, 158, 165, 176, 216, 240, 282];

export const TRUTH = FIRST_LINES.map(
  (_, index) => ({ 6: 'use-after-free', 12: 'invalid-pointer' })[index + 1] ?? 'holds',
);
