// Which edit a gesture asks for. The server does the rest: nothing here knows a sail's geometry.

const steerPoints = (trace, stripe) => trace.stripes[stripe].steer_px;

export function editForDrop(trace, { part, stripe, point }, at) {
  switch (part) {
    case "luff":
    case "leech":
      return { kind: "reshape", stripe, [`${part}_px`]: at };
    case "curve":
      return { kind: "reshape", stripe, steer_px: [...steerPoints(trace, stripe), at] };
    case "steer":
      return { kind: "reshape", stripe, steer_px: steerPoints(trace, stripe).with(point, at) };
    case "mark":
      return { kind: "mark", at_px: at };
    default:
      return { kind: "corner", part, at_px: at };
  }
}

export function editForDelete(trace, { part, stripe, point }) {
  switch (part) {
    case "luff":
    case "leech":
    case "curve":
      return { kind: "delete", stripe };
    case "steer":
      return { kind: "reshape", stripe, steer_px: steerPoints(trace, stripe).toSpliced(point, 1) };
    case "mark":
      return { kind: "unmark", stripe };
    default:
      return { kind: "remove", part };
  }
}
