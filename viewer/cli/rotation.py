"""`rodview rotation`: a pose in every notation."""

from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from viewer.cli.arguments import Parser
from viewer.cli.console import SUCCESS, print_json, print_table, say, tell
from viewer.cli.opening import build_pose, open_mesh
from viewer.notation.numbers import format_rounded
from viewer.resources import model_path
from viewer.scene.describe import all_notations


def parser() -> Parser:
    parser = Parser("rotation", "Print a pose in every notation.", "[MODEL]")
    parser.add_argument("model", nargs="?", metavar="MODEL", help="for poses found from a mesh")
    parser.add_json()
    parser.add_pose_flags()
    return parser


def run(args: Namespace) -> int:
    pose, notes = build_pose(args, open_mesh(model_path(args.model)) if args.model else None)
    for note in notes:
        tell(f"note: {note}")
    fields = all_notations(pose)
    if args.json:
        print_json(fields | {"notes": notes})
    else:
        _print_report(fields)
    return SUCCESS


def _print_report(fields: dict[str, Any]) -> None:
    def listed(numbers: Iterable[float], digits: int = 10) -> str:
        return ", ".join(format_rounded(number, digits) for number in numbers)

    angle = (
        f"{listed([fields['angle_degrees']])} degrees = {listed([fields['angle_radians']])} radians"
    )
    print_table(
        [
            ("axis (x, y, z)", listed(fields["axis"])),
            ("angle (right-hand rule)", angle),
            ("rotation vector (radians)", listed(fields["rotation_vector"])),
            ("quaternion (w, x, y, z)", listed(fields["quaternion_wxyz"])),
            ("quaternion (x, y, z, w)", listed(fields["quaternion_xyzw"])),
            ("flags", fields["flags"]),
        ]
    )
    say("")
    say("matrix, row by row, for column vectors (p' = M p)")
    print_table(([format_rounded(n) for n in row] for row in fields["matrix"]), "  ", right=True)

    def euler(sequence: str) -> list[str]:
        locked = "*" if sequence in fields["gimbal_lock"] else " "
        return [sequence + locked, *(f"{a:z.5f}" for a in fields["euler_degrees"][sequence])]

    say("")
    say("Euler angles in degrees: XYZ turns about the moving axes (intrinsic),")
    say("xyz about the fixed axes (extrinsic)")
    intrinsic = filter(str.isupper, fields["euler_degrees"])
    print_table(([*euler(s), "  ", *euler(s.lower())] for s in intrinsic), "  ", right=True)
    if fields["gimbal_lock"]:
        say("* Gimbal lock: the first and third axes coincide. These angles reproduce the")
        say("  rotation, and so do others with the same sum or difference.")
