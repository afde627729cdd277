// Keeps the rest of a double click, and whatever is done while an answer is on its way, from changing anything.

const SETTLING = 350; // Milliseconds in which a new page takes no key.
const DOUBLE_CLICK = { milliseconds: 500, pixels: 24 };

let shownAt = 0, isBusy = false, lastPress, firstPressAt, isSlip = false;

export const noteNewPage = () => (shownAt = performance.now());
export const takesKeys = () => !isBusy && performance.now() - shownAt > SETTLING;

export async function exclusively(action) {
  isBusy = true;
  try {
    await action();
  } finally {
    isBusy = false;
  }
}

/** Firefox starts its count of clicks again when what is under the pointer is replaced, so the place counts too. */
function followsLastPress({ detail, timeStamp, x, y }) {
  if (detail > 1) return true;
  return lastPress && timeStamp - lastPress.timeStamp < DOUBLE_CLICK.milliseconds && Math.hypot(x - lastPress.x, y - lastPress.y) < DOUBLE_CLICK.pixels;
}

const swallow = (event) => (event.preventDefault(), event.stopPropagation());

addEventListener("mousedown", (event) => {
  if (!followsLastPress(event)) firstPressAt = event.timeStamp;
  lastPress = event;
  isSlip = isBusy || (firstPressAt < shownAt && event.timeStamp - shownAt < 2 * DOUBLE_CLICK.milliseconds);
  if (isSlip) swallow(event);
}, true);
addEventListener("click", (event) => (isBusy || (event.detail && isSlip)) && swallow(event), true);
