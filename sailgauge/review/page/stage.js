// The photo on the screen: zoom, pan, and the pointer's clicks and drags in the photo's pixels.

import { $ } from "./dom.js";

const DRAG_FROM_PX = { mouse: 4, pen: 6, touch: 8 }; // A tap wanders further than a click.
const MOST_ZOOM = 24;
const AIM_PX = 1.5; // How far a careful click misses, on the screen.

export class Stage {
  #element = $("#stage");
  #picture = $("#picture");
  #size = [1, 1];
  #scale = 1;
  #origin = [0, 0];
  #fitted = true;
  #press = null;
  #fingers = new Map();

  // `on` has moved(), grabs(target), click(at, target, event), drag(at, target) and drop(at, target).
  // A target is the `data-target` under the pointer, or null.
  constructor(on) {
    this.on = on;
    this.#element.addEventListener("pointerdown", (event) => this.#down(event));
    this.#element.addEventListener("pointermove", (event) => this.#move(event));
    this.#element.addEventListener("pointerup", (event) => this.#up(event));
    this.#element.addEventListener("pointercancel", (event) => {
      this.#fingers.delete(event.pointerId);
      this.cancel();
    });
    this.#element.addEventListener("touchstart", (event) => this.#touch(event), { passive: false });
    this.#element.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    new ResizeObserver(() => this.#fitted && this.fit()).observe(this.#element);
  }

  async show(url, size) {
    this.#picture.src = url;
    await this.#picture.decode();
    this.#size = size;
    [this.#picture.width, this.#picture.height] = size;
    this.#picture.hidden = false;
    this.fit();
  }

  clear() {
    this.#picture.hidden = true;
  }

  cancel() {
    this.#press = null;
    this.on.drag(null, null);
  }

  // (0, 0) in the photo is the centre of its top-left pixel.
  toScreen = (point) => point.map((value, axis) => this.#origin[axis] + (value + 0.5) * this.#scale);
  #toPhoto = (point) => point.map((value, axis) => (value - this.#origin[axis]) / this.#scale - 0.5);

  get clickSigma() {
    return Math.min(Math.max(AIM_PX / this.#scale, 1), 100);
  }

  get #room() {
    return [this.#element.clientWidth, this.#element.clientHeight];
  }

  get #fittingScale() {
    return 0.96 * Math.min(...this.#room.map((side, axis) => side / this.#size[axis]));
  }

  fit() {
    this.#scale = this.#fittingScale;
    this.#place(this.#room.map((side, axis) => (side - this.#size[axis] * this.#scale) / 2), true);
  }

  zoom(factor, about = this.#room.map((side) => side / 2)) {
    const before = this.#scale;
    this.#scale = Math.min(Math.max(before * factor, this.#fittingScale / 2), MOST_ZOOM);
    this.#place(about.map((value, axis) => value - ((value - this.#origin[axis]) * this.#scale) / before));
  }

  #place(origin, fitted = false) {
    [this.#origin, this.#fitted] = [origin, fitted];
    this.#picture.style.transform = `translate(${origin[0]}px, ${origin[1]}px) scale(${this.#scale})`;
    this.on.moved();
  }

  #pointer(event) {
    const box = this.#element.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  // Chromium makes a fling of a flick even with `touch-action: none`, and spends the next tap on stopping it.
  #touch(event) {
    event.preventDefault();
    document.activeElement.blur();
  }

  #wheel(event) {
    event.preventDefault();
    const inLines = event.deltaMode !== WheelEvent.DOM_DELTA_PIXEL;
    const pace = inLines ? 0.06 : event.ctrlKey ? 0.01 : 0.002; // A pinch comes as Ctrl and small steps.
    this.zoom(Math.exp(-event.deltaY * pace), this.#pointer(event));
  }

  #down(event) {
    if (event.button !== 0) return;
    if (event.isPrimary) this.#fingers.clear();
    this.#fingers.set(event.pointerId, this.#pointer(event));
    this.#element.setPointerCapture(event.pointerId);
    if (this.#fingers.size > 1) return this.cancel();
    const target = JSON.parse(event.target.closest("[data-target]")?.dataset.target ?? "null");
    this.#press = { start: this.#pointer(event), origin: this.#origin, target, dragging: false };
  }

  // The middle of the first two fingers, and how far apart they are.
  get #span() {
    const [one, other] = this.#fingers.values();
    const gap = Math.hypot(one[0] - other[0], one[1] - other[1]);
    return [one.map((value, axis) => (value + other[axis]) / 2), Math.max(gap, 1)];
  }

  // What lay between the fingers stays between them.
  #pinch(event) {
    const [from, gapBefore] = this.#span;
    this.#fingers.set(event.pointerId, this.#pointer(event));
    const [to, gap] = this.#span;
    this.#origin = this.#origin.map((value, axis) => value + to[axis] - from[axis]);
    this.zoom(gap / gapBefore, to);
  }

  #move(event) {
    if (!this.#fingers.has(event.pointerId)) return;
    if (this.#fingers.size > 1) return this.#pinch(event);
    const [press, here] = [this.#press, this.#pointer(event)];
    this.#fingers.set(event.pointerId, here);
    if (!press) return;
    const shift = here.map((value, axis) => value - press.start[axis]);
    press.dragging ||= Math.hypot(...shift) > (DRAG_FROM_PX[event.pointerType] ?? DRAG_FROM_PX.mouse);
    if (!press.dragging) return;
    if (this.on.grabs(press.target)) this.on.drag(this.#toPhoto(here), press.target);
    else this.#place(press.origin.map((value, axis) => value + shift[axis]));
  }

  #up(event) {
    this.#fingers.delete(event.pointerId);
    const press = this.#press;
    if (!press || !event.isPrimary) return;
    this.#press = null;
    const at = this.#toPhoto(this.#pointer(event));
    if (!press.dragging) this.on.click(at, press.target, event);
    else if (this.on.grabs(press.target)) this.on.drop(at, press.target);
  }
}
