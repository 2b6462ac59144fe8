#!/usr/bin/env python3
"""Write the models, the cookie and the IES profile that the scenes in scenes/ use."""

import math
import struct
import zlib
from itertools import pairwise
from pathlib import Path

Point = tuple[float, float, float]
Corner = tuple[Point, Point]  # position and normal
Face = list[Corner]

BAY_WIDTH, BAY_HEIGHT, SPRING_HEIGHT, ARCH_RADIUS, HALF_DEPTH = 3.0, 4.4, 2.7, 1.2, 0.3


def flat(normal: Point, *points: Point) -> Face:
    return [(point, normal) for point in points]


def lathe(
    profile: list[tuple[float, float]], smooth: bool, steps: int, z: float = 0
) -> list[Face]:
    """Turn (radius, height) pairs, listed upwards on the outside, about a vertical axis."""
    faces = []
    closed = profile[0] == profile[-1]
    for i in range(len(profile) - 1):
        ends = []
        for j in (i, i + 1):
            if smooth and closed:
                before, after = (
                    profile[(j - 1) % (len(profile) - 1)],
                    profile[j % (len(profile) - 1) + 1],
                )
            elif smooth:
                before, after = (
                    profile[max(j - 1, 0)],
                    profile[min(j + 1, len(profile) - 1)],
                )
            else:
                before, after = profile[i], profile[i + 1]
            ends.append(
                (*profile[j], math.atan2(before[0] - after[0], after[1] - before[1]))
            )
        for step in range(steps):
            face = []
            for end, turn in ((0, step), (0, step + 1), (1, step + 1), (1, step)):
                radius, height, tilt = ends[end]
                c, s = (
                    math.cos(math.tau * turn / steps),
                    -math.sin(math.tau * turn / steps),
                )
                normal = (c * math.cos(tilt), math.sin(tilt), s * math.cos(tilt))
                face.append(((radius * c, height, radius * s + z), normal))
            faces.append(face)
    return faces


def block(low: Point, high: Point) -> list[Face]:
    (a, b, c), (d, e, f) = low, high
    return [
        flat((1, 0, 0), (d, b, f), (d, b, c), (d, e, c), (d, e, f)),
        flat((-1, 0, 0), (a, b, c), (a, b, f), (a, e, f), (a, e, c)),
        flat((0, 1, 0), (a, e, f), (d, e, f), (d, e, c), (a, e, c)),
        flat((0, -1, 0), (a, b, c), (d, b, c), (d, b, f), (a, b, f)),
        flat((0, 0, 1), (a, b, f), (d, b, f), (d, e, f), (a, e, f)),
        flat((0, 0, -1), (d, b, c), (a, b, c), (a, e, c), (d, e, c)),
    ]


def column(z: float) -> list[Face]:
    shaft = [
        (0.31, 0.2),
        (0.31, 0.3),
        (0.23, 0.38),
        (0.19, 2.3),
        (0.23, 2.34),
        (0.31, 2.55),
    ]
    return [
        *block((-0.36, 0, z - 0.36), (0.36, 0.2, z + 0.36)),
        *lathe(shaft, smooth=False, steps=20, z=z),
        *block((-0.36, 2.55, z - 0.36), (0.36, SPRING_HEIGHT, z + 0.36)),
    ]


def arch(z: float) -> list[Face]:
    """The wall over one round opening, centred on z."""
    steps, d, top, half = 20, HALF_DEPTH, BAY_HEIGHT, BAY_WIDTH / 2
    angles = [math.pi * step / steps for step in range(steps + 1)]
    curve = [
        (SPRING_HEIGHT + ARCH_RADIUS * math.sin(a), z + ARCH_RADIUS * math.cos(a))
        for a in angles
    ]
    outline = [(SPRING_HEIGHT, z + half), *curve, (SPRING_HEIGHT, z - half)]
    faces = []
    for (y0, z0), (y1, z1) in pairwise(outline):
        faces.append(
            flat((1, 0, 0), (d, y0, z0), (d, y1, z1), (d, top, z1), (d, top, z0))
        )
        faces.append(
            flat((-1, 0, 0), (-d, y1, z1), (-d, y0, z0), (-d, top, z0), (-d, top, z1))
        )
    for i in range(steps):
        sides = ((i, d), (i, -d), (i + 1, -d), (i + 1, d))
        faces.append(
            [
                ((x, *curve[j]), (0, -math.sin(angles[j]), -math.cos(angles[j])))
                for j, x in sides
            ]
        )
    return faces


def arcade(bays: int) -> list[Face]:
    """Runs from the origin along -Z."""
    end, d = -BAY_WIDTH * bays, HALF_DEPTH
    faces = block((-0.45, BAY_HEIGHT, end - 0.45), (0.45, BAY_HEIGHT + 0.22, 0.45))
    faces += block((-d, SPRING_HEIGHT, 0), (d, BAY_HEIGHT, d))
    faces += block((-d, SPRING_HEIGHT, end - d), (d, BAY_HEIGHT, end))
    for bay in range(bays + 1):
        faces += column(-BAY_WIDTH * bay)
    for bay in range(bays):
        faces += arch(-BAY_WIDTH * (bay + 0.5))
    return faces


def ring() -> list[Face]:
    """A torus of outer diameter 1, lying flat."""
    angles = [math.tau * (step % 16) / 16 for step in range(17)]
    return lathe(
        [(0.41 + 0.09 * math.cos(a), 0.09 * math.sin(a)) for a in angles],
        smooth=True,
        steps=48,
    )


def write_obj(path: Path, faces: list[Face]) -> None:
    numbers: dict[str, dict[str, int]] = {"v": {}, "vn": {}}

    def number(kind: str, point: Point) -> int:
        line = " ".join([kind, *(f"{round(value, 4) + 0.0:g}" for value in point)])
        return numbers[kind].setdefault(line, len(numbers[kind]) + 1)

    rows = [
        " ".join(["f", *(f"{number('v', p)}//{number('vn', n)}" for p, n in face)])
        for face in faces
    ]
    header = f"# Made by scripts/{Path(__file__).name}"
    path.write_text("\n".join([header, *numbers["v"], *numbers["vn"], *rows, ""]))


def rosette(x: float, y: float) -> float:
    """Eight petals round an eye, from 0 to 1, within the unit circle."""
    radius, angle = math.hypot(x, y), math.atan2(y, x)
    petal = min(0.45 + 0.5 * abs(math.cos(4 * angle)) - radius, radius - 0.3)
    rib = radius * (abs(math.cos(4 * angle)) - 0.3) / 4
    return min(max(0.5 + 40 * max(min(petal, rib), 0.2 - radius), 0), 1)


def write_cookie(path: Path, side: int) -> None:
    def chunk(kind: bytes, data: bytes) -> bytes:
        body = kind + data
        return struct.pack(">I", len(data)) + body + struct.pack(">I", zlib.crc32(body))

    places = [(2 * i + 1) / side - 1 for i in range(side)]
    rows = [bytes([0, *(round(255 * rosette(x, y)) for x in places)]) for y in places]
    path.write_bytes(
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0))
        + chunk(b"IDAT", zlib.compress(b"".join(rows), 9))
        + chunk(b"IEND", b"")
    )


def write_downlight(path: Path) -> None:
    """A beam with two rings round it, as a lamp with a faceted reflector casts."""
    lobes = [(0, 22, 1000), (42, 6, 800), (62, 4, 600)]  # angle, width and candela
    angles = range(0, 91, 3)
    candelas = [
        sum(peak * math.exp(-(((a - at) / width) ** 2)) for at, width, peak in lobes)
        for a in angles
    ]
    lines = [
        "IESNA:LM-63-2002",
        f"[OTHER] Made by scripts/{Path(__file__).name}",
        "TILT=NONE",
        f"1 -1 1 {len(angles)} 1 1 2 0 0 0",
        "1 1 0",
        " ".join(map(str, angles)),
        "0",
        " ".join(f"{value:.0f}" for value in candelas),
    ]
    path.write_text("\n".join([*lines, ""]))


def main() -> None:
    folder = Path(__file__).resolve().parent.parent / "scenes" / "models"
    write_obj(folder / "arcade.obj", arcade(bays=12))
    write_obj(folder / "ring.obj", ring())
    write_cookie(folder / "rosette.png", side=128)
    write_downlight(folder / "downlight.ies")


if __name__ == "__main__":
    main()
