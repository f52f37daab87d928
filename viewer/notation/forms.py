"""How tools print and spell rotations: one row a form, after each tool's source or manual.

A pattern is matched against an `Outline`'s shape. In it, <3> is three numbers in any brackets,
and ~ is a variable's name or nothing. The group `n` picks the numbers that count, `axis` names a
coordinate axis that goes before them, and `seq` an Euler sequence.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from viewer.rotation import align_matrix
from viewer.rotation.vectors import across, cross, unit


@dataclass(frozen=True)
class Form:
    name: str
    pattern: str
    kinds: str  # {seq} and {SEQ} are the sequence in small and capital letters, {given} as it is
    parts: str = ""  # what the numbers are, where that is not the kind's own order
    seen: str = ""  # what else the text must hold
    make: Callable[[list[float]], list[float]] | None = None  # other numbers, from those given

    @cached_property
    def regex(self) -> re.Pattern[str]:
        pattern = self.pattern.replace("~", r"(?: \w+)?=?").replace("<9+>", "(?:<16>|<12>|<9>)")
        pattern = re.sub(r"<(\d+)>", r"(?:[][(){}]*+#){\1}[])}]*+", pattern)
        return re.compile(rf"(?<!\w)(?:{pattern})(?![][(){{}}]*+#)")


def _from_x_and_y(numbers: list[float]) -> list[float]:
    x = unit(numbers[:3], "the x-axis")
    y = unit(across(unit(numbers[3:], "the y-axis"), x), "the y-axis")
    return [*x, *y, *cross(x, y)]


def _from_z(numbers: list[float]) -> list[float]:
    block = (
        np.diag([1.0, -1, -1]) if unit(numbers) == (0, 0, -1) else align_matrix((0, 0, 1), numbers)
    )
    return [float(n) for n in block[:3, :3].flat]


_SEQ = r"(?P<seq>[XYZ]{3})"
_SCIPY_SEQ = r"(?P<seq>[XYZ]{2,3}|[xyz]{2,3})"
_DEGREES = r"(?:degrees=)?True"
_XYZ = r"_?x=#_?y=#_?z=#"
_GLTF = r'(?s)\A(?!.*token").*"(?:name|mesh|children|nodes|camera|skin|scale|uuid)"\s*:'

FORMS = (
    # SciPy and its Python kin
    Form("SciPy's from_quat", r"from_quat\(<4>scalar_first=True", "wxyz"),
    Form("SciPy's from_quat", r"from_quat\(<4>(?:scalar_first=False)?", "xyzw"),
    Form("SciPy's from_rotvec", rf"from_rotvec\(<3>{_DEGREES}", "rotvec-deg"),
    Form("SciPy's from_rotvec", r"from_rotvec\(<3>(?:degrees=False)?|Rodrigues\(<3>", "rotvec"),
    Form("SciPy's from_matrix", r"from_matrix\(<9+>", "rows"),
    *(
        Form("SciPy's from_euler", rf"from_euler\((?:seq=)?{turns}{flag}", f"{kind}-{unit}")
        for flag, unit in ((_DEGREES, "deg"), ("(?:degrees=False)?", "rad"))
        for turns, kind in (
            (rf"{_SCIPY_SEQ} ?(?:angles=)?(?:<3>|<2>)", "{given}"),
            (r"(?P<axis>[xyzXYZ]) ?(?:angles=)?<1>", "axis"),
        )
    ),
    Form("pyquaternion", r"Quaternion\(axis=<3>(?:angle|radians)=#", "axis-rad"),
    Form("numpy-quaternion", r"quaternion\(####\)", "wxyz"),
    Form("spatialmath", r"#<<###>>|#<###>", "wxyz"),
    Form("pyrr's Quaternion", r"pyrr\.Quaternion\(<4>", "xyzw"),
    Form("pyrr's matrix for row vectors", r"Matrix(?:33|44)\(<9+>", "columns"),
    Form("SymPy's or Blender's Matrix", r"(?<!BABYLON\.)[Mm]atrix\([\[(][\[(]<9+>", "rows"),
    # OpenCV and Eigen
    Form("OpenCV's FileStorage", r"opencv-matrix data=<9+>|<data><9+>", "rows"),
    Form("OpenCV's Matx", r"Matx(?:33|34|44)[df]~<9+>", "rows"),
    Form("a comma initialiser", r"(?<!cout)<<<9+>|\w+\)?<<<9+>", "rows", seen=r"<<[^<\n]*,"),
    Form("Eigen's AngleAxis", r"AngleAxis[df]~\(#<3>|Eigen\.AngleAxis~\(#<3>", "angle-rad"),
    # GLSL and GLM
    Form("a GLSL or GLM matrix", r"[dfh]?mat[34](?:x[34])?[fh]?~<9+>", "columns"),
    Form("gl-matrix", r"mat[34]\.fromValues<9+>", "columns"),
    Form("gl-matrix", r"quat\.fromValues<4>", "xyzw"),
    Form(
        "GLM's quat", r"(?:glm\.[df]?quat~|[df]?quat(?=\(#))(?:\(####\)|\(#[{(]###[})]\))", "wxyz"
    ),
    Form("GLM's angleAxis", r"angleAxis\(#<3>", "angle-rad"),
    # three.js and Babylon.js
    Form(
        "three.js's elements", r"Matrix[34]\{(?:\w+=\w+ ?)?elements=<9+>|elements=<9+>", "columns"
    ),
    Form("three.js's fromArray", r"(?:Matrix[34]\(\))?\.?fromArray\(<9+>", "columns"),
    Form(
        "three.js's set",
        r"(?:Matrix[34]\(\)\.?set|THREE\.Matrix[34]|[Mm]atrix\w*\.set)<9+>",
        "rows",
    ),
    Form("three.js's Euler", rf"{_XYZ}_?order={_SEQ}", "{SEQ}-rad", "xyz", seen=r"\b_?order\W?:"),
    Form(
        "three.js's Euler",
        rf"(?:new |THREE\.)Euler\(###{_SEQ}|rotation\.set\(###(?P<seq2>[XYZ]{{3}})",
        "{SEQ}-rad",
        "xyz",
    ),
    Form("three.js's Euler", r"(?:new Euler|THREE\.Euler|rotation\.set)\(###\)", "three"),
    Form("three.js's Euler.toArray", rf"\[###{_SEQ}\]", "{SEQ}-rad", "xyz"),
    Form(
        "three.js's quaternion", r"quaternion\.set\(####\)|(?:THREE|BABYLON)\.Quaternion<4>", "xyzw"
    ),
    Form("Babylon's matrix", r"_m=<16>|Matrix\.From(?:Values|Array)<16>", "columns"),
    Form("Babylon's matrix", r"\{#{16}\}", "columns", seen=r"\{(?:-?\d[^\n{}]*\d\n){3}-?\d"),
    Form(
        "yaw, pitch and roll about y, x and z",
        r"(?:Rotation|CreateFrom)YawPitchRoll\(###\)",
        "YXZ-rad",
    ),
    Form(
        "an axis and an angle in code",
        r"(?:setFromAxisAngle|makeRotationAxis|CreateFromAxisAngle|RotationAxis|Basis|Quaternion)"
        r"\(\(###\)#\)",
        "axis-rad",
    ),
    Form(
        "a turn in code",
        r"(?:makeRotation|CreateRotation|Matrix\.Rotation)(?P<axis>[XYZ])\(#\)",
        "axis-rad",
    ),
    # glTF, USD and CSS
    Form("a glTF node", r"matrix=\[#{16}\]", "columns", seen=_GLTF),
    Form("a glTF node", r"rotation=\[####\]", "xyzw", seen=_GLTF),
    Form("USD's matrix", r"(?:Gf\.?Matrix[34][df]|xformOp=transform(?:=\w+)?=)<9+>", "columns"),
    Form("USD's quaternion", r"(?:Gf\.?Quat(?:[dfh]|ernion)|xformOp=orient(?:=\w+)?=)<4>", "wxyz"),
    Form("USD's Rotation", r"Gf\.?Rotation\(<3>#\)", "axis-deg"),
    Form("USD's rotate", rf"xformOp=rotate{_SEQ}(?:=\w+)?=<3>", "{seq}-deg", "xyz"),
    Form("USD's rotate", r"xformOp=rotate(?P<axis>[XYZ])(?:=\w+)?=#", "axis-deg"),
    Form("CSS's matrix3d", r"matrix3d\(#{16}\)", "columns"),
    Form("CSS's rotate3d", r"rotate3[dD]\(####\)", "axis-deg axis-rad"),
    Form("CSS's rotate", r"rotate(?P<axis>[XYZ]?)\(#\)", "axis-deg axis-rad"),
    # Game engines
    Form("Unity's Euler angles", r"Quaternion\.Euler\(<3>|(?:localE|e)ulerAngles=<3>", "unity"),
    Form("Unity's AngleAxis", r"Quaternion\.AngleAxis\(#<3>", "angle-deg"),
    Form("a constructor", r"new Quaternion[df]?\(####\)|tf2?\.Quaternion~\(####\)", "xyzw"),
    Form("Eigen's Quaternion", r"(?:Eigen\.Quaternion[df]?|Quaternion[df])~[({]####[)}]", "wxyz"),
    Form("Unreal's rotator", r"P=#Y=#R=#|\(Pitch=#Yaw=#Roll=#\)|FRotator~\(###\)", "unreal"),
    Form("Unreal's rotator", r"pitch=#yaw=#roll=#", "unreal", seen=r"Struct 'Rotator'"),
    Form("Unreal's transform", r"###\|(?P<n>###)\|###", "unreal", seen=r"\d\|-?\d.*\d\|-?\d"),
    Form("Unreal's FQuat", r"FQuat~\(####\)", "xyzw"),
    Form("Godot's Basis", r"\[X=(?P<n>\(###\)Y=\(###\)Z=\(###\))(?:O=\(###\))?\]", "columns"),
    Form("Godot's Basis", r"(?:Basis|Transform3D)\((?P<n>(?:\(###\)){3})(?:\(###\))?\)", "columns"),
    Form("Godot's scene file", r"(?:Basis|Transform(?:3D)?)\((?P<n>#{9})(?:###)?\)", "rows"),
    Form("Godot's Euler angles", r"(?:Basis|Quaternion)\.from_euler\(\(###\)\)", "godot"),
    Form("Godot's Euler angles", r"rotation_degrees=<3>", "godot-deg"),
    # Blender
    Form(
        "Blender's Euler",
        rf"Euler\(x=#y=#z=#\)order={_SEQ}|Euler\(\(###\)(?P<seq2>[XYZ]{{3}})",
        "{seq}-rad",
        "xyz",
    ),
    Form("Blender's Euler", r"Euler\(\(###\)\)|rotation_euler=<3>", "blender"),
    Form("Blender's Quaternion", r"Quaternion\(\(####\)\)|rotation_quaternion=<4>", "wxyz"),
    Form("Blender's Matrix", r"<Matrix(?:\(###\)){3}>|<Matrix(?:\(####\)){4}>", "rows"),
    Form("Blender's Matrix.Rotation", r"Matrix\.Rotation\((?P<n>#)#(?P<axis>[XYZ])", "axis-rad"),
    # Robots
    Form("URDF's rpy", r"rpy=###", "ros", seen=r"""rpy=["']"""),
    Form("ROS's roll, pitch and yaw", r"(?:setRPY|quaternion_from_euler)\(###\)", "ros"),
    Form("ROS's tf_echo", r"in Quaternion\[####\]", "xyzw", seen="Rotation: in"),
    Form("SDF's pose", r"<pose[^>#]*degrees=true[^>#]*>###(?P<n>###)", "ros-deg"),
    Form("SDF's pose", r"<pose[^>#]*>###(?P<n>###)", "ros"),
    Form("MuJoCo's quat", r"quat=####", "wxyz", seen=r"""quat=["']"""),
    # Its compiler element, which is seldom pasted too, sets the unit and the sequence.
    Form(
        "MuJoCo's euler",
        r"euler=###",
        "XYZ-deg XYZ-rad",
        seen=r"""(?s)\A(?!.*eulerseq).*euler=["']""",
    ),
    Form("MuJoCo's axisangle", r"axisangle=####", "axis-deg axis-rad", seen=r"""axisangle=["']"""),
    Form("MuJoCo's xyaxes", r"xyaxes=#{6}", "columns", make=_from_x_and_y),
    Form("MuJoCo's zaxis", r"zaxis=###", "rows", seen=r"""zaxis=["']""", make=_from_z),
    # MATLAB and Swift
    Form("MATLAB's eul2rotm", rf"eul2(?:rotm|quat|tform)\(<3>{_SEQ}", "{SEQ}-rad"),
    Form("MATLAB's eul2rotm", r"eul2(?:rotm|quat|tform)\(\[###\]\)", "ZYX-rad"),
    Form("MATLAB's quat2rotm", r"quat2(?:rotm|eul|tform|axang)\(\[####\]\)", "wxyz"),
    Form("MATLAB's axang2rotm", r"axang2(?:rotm|quat|tform)\(\[####\]\)", "axis-rad"),
    Form("Swift's simd matrix", r"(?:simd_|matrix_)(?:float|double)[34]x[34]\(rows=<9+>", "rows"),
    Form(
        "Swift's simd matrix",
        r"(?:simd_|matrix_)(?:float|double)[34]x[34]\((?:columns=)?<9+>",
        "columns",
    ),
    Form("Swift's simd quaternion", r"simd_quat[df]\(real=#imag=<3>", "wxyz"),
    Form("Swift's simd quaternion", r"simd_quat[df]\((?:ix=#iy=#iz=#r=#|vector=<4>)", "xyzw"),
    Form("Swift's simd quaternion", r"simd_quat[df]\(angle=#axis=<3>", "angle-rad"),
    # As people write
    Form("a turn about an axis", r"(?:R|[Rr]ot)_?(?P<axis>[xyzXYZ])\(#\)", "axis-deg axis-rad"),
    Form(
        "an angle about an axis",
        r"#(?:about|around) (?:the )?\+?(?P<axis>[xyzXYZ])(?:[ -]axis)?(?!\w)",
        "axis-deg axis-rad",
    ),
    Form(
        "an angle about an axis",
        r"#(?:about|around)(?: the)?(?: axis)?=?<3>",
        "angle-deg angle-rad",
    ),
    Form("a scalar and a vector", r"(?:w|s|real|scalar)=#(?:v|xyz|imag|vec|vector)=<3>", "wxyz"),
    Form("a vector and a scalar", r"(?:v|xyz|imag|vec|vector)=<3>(?:w|s|real|scalar)=#", "xyzw"),
)
