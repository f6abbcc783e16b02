"""Chessboards through a known lens, by OpenCV's projection and so independent of `calib.camera`."""

import cv2
import numpy as np

BOARD = (8, 6)
SIZE_PX = (640, 480)
FOCAL_PX = 420.0
MATRIX = np.array([[FOCAL_PX, 0, 326], [0, FOCAL_PX, 234], [0, 0, 1]])
TERMS = {"pinhole": np.array([-0.15, 0.05, 0.002, -0.001, 0]), "fisheye": np.array([0.03, -0.01, 0, 0])}
_CORNERS = np.array([(x - 3.5, y - 2.5, 0) for y in range(6) for x in range(8)])


def poses(count, seed=0, tilt=0.5, spread=0.4):
    """Rotation vectors and positions of boards, in squares, that stay in the frame."""
    rng, found = np.random.default_rng(seed), []
    while len(found) < count:
        position = rng.uniform(11, 17) * np.array([*rng.uniform(-spread, spread, 2), 1])
        pose = (rng.uniform(-1, 1, 3) * (tilt, tilt, 0.3), position)
        if (np.abs(corners_px(pose) / SIZE_PX - 0.5) < 0.42).all():
            found.append(pose)
    return found


def corners_px(pose, model="pinhole", matrix=MATRIX):
    project = cv2.fisheye.projectPoints if model == "fisheye" else cv2.projectPoints
    return project(_CORNERS[None], *pose, matrix, TERMS[model])[0].reshape(-1, 2)


def picture(pose):
    """RGB, through the ordinary lens."""
    pixels = np.mgrid[: SIZE_PX[1], : SIZE_PX[0]][::-1].reshape(2, -1).T.astype(np.float32)
    seen = cv2.undistortPoints(pixels[:, None], MATRIX, TERMS["pinhole"])
    seen_from_board = np.column_stack([cv2.Rodrigues(pose[0])[0][:, :2], pose[1]])
    x, y = (cv2.perspectiveTransform(seen, np.linalg.inv(seen_from_board))[:, 0] + (4.5, 3.5)).T
    # Edges about a pixel wide, as a lens leaves them.
    squares = np.tanh(12 * np.sin(np.pi * x)) * np.tanh(12 * np.sin(np.pi * y))
    grey = np.where((x > 0) & (x < 9) & (y > 0) & (y < 7), 130 - 100 * squares, 230)
    return cv2.cvtColor(grey.reshape(SIZE_PX[::-1]).astype(np.uint8), cv2.COLOR_GRAY2RGB)
