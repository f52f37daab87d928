"""GLSL, GLM, three.js, Babylon.js, glTF, USD and CSS."""

from viewer.notation.forms.form import Form

_XYZ = r"_?x=#_?y=#_?z=#"
_ORDER = r"""order\W{1,5}(?P<seq>[XYZ]{3})\b"""
_NEW_MATRIX = r"Matrix[34]\(\)\.?"
# Data sets of driving scenes have such nodes too, with tokens and sizes, and the scalar first.
_GLTF = (
    r'(?s)\A(?!.*(?:token|size|sample)").*'
    r'"(?:name|mesh|children|nodes|camera|skin|scale|uuid)"\s*:'
)


def _from_2d(numbers: list[float]) -> list[float]:
    a, b, c, d, x, y = numbers
    return [a, b, 0, 0, c, d, 0, 0, 0, 0, 1, 0, x, y, 0, 1]


FORMS = (
    Form("a GLSL or GLM matrix", r"[dfh]?mat[34](?:x[34])?[fh]?~<9+>", "columns"),
    Form("gl-matrix", r"mat[34]\.fromValues<9+>", "columns"),
    Form("gl-matrix", r"quat\.fromValues<4>", "xyzw"),
    Form("GLM's quat", r"glm\.[df]?quat(?:\.wxyz)?~[({]####[)}]|[df]quat\(####\)", "wxyz"),
    Form("GLM's quat", r"[df]?quat~\(#[{(]###[})]\)", "wxyz"),
    Form("PyGLM's quat", r"quat\(####\)", "wxyz", seen=r"quat\( .* \)"),  # gl-matrix has no spaces
    Form("GLM's quat from angles", r"glm\.[df]?quat~\(\(+###\)+", "xyz-rad"),
    Form("GLM's angleAxis", r"angleAxis\(#<3>|glm\.rotate\((?:IDENTITY)?#<3>", "angle-rad"),
    Form("GLM's eulerAngle", r"eulerAngle<seq>\(###?\)", "{SEQ}-rad"),
    Form("OpenGL's glRotate", r"glRotate[fd]?\(####\)", "angle-deg"),
    # three.js and Babylon.js
    Form("three.js's elements", r"elements=?<9+>", "columns"),
    Form("three.js's Quaternion", r"[Qq]uaternion(?:\(\))?\.(?:set|fromArray)\(<4>", "xyzw"),
    Form("three.js's fromArray", r"fromArray\(<9+>|makeBasis\(<9>", "columns"),
    Form(
        "three.js's set", rf"(?:{_NEW_MATRIX}set|THREE\.Matrix[34]|[Mm]atrix\w*\.set)<9+>", "rows"
    ),
    Form("three.js's set", r"set\(<9+>", "rows", seen=r"new (?:THREE\.)?Matrix[34]\("),
    Form(
        "three.js's Euler",
        rf"{_XYZ}(?:_?order=\w+)?",
        "{SEQ}-rad",
        "xyz",
        seen=r"""\b_?order"?: ?["'](?P<seq>[XYZ]{3})""",
    ),
    Form(
        "three.js's Euler", r"(?:(?:new |THREE\.)Euler|rotation\.set)\(###<seq>", "{SEQ}-rad", "xyz"
    ),
    Form("three.js's Euler", r"rotation\.set\(###\)", "{SEQ}-rad", "xyz", seen=_ORDER),
    Form("three.js's Euler", r"(?:new Euler|THREE\.Euler|rotation\.set)\(###\)", "three"),
    Form("three.js's Euler.toArray", r"\[###<seq>\]", "{SEQ}-rad", "xyz", seen=r"""[XYZ]["']"""),
    Form("three.js's Quaternion", r"THREE\.Quaternion<4>", "xyzw"),
    Form("Babylon's Quaternion", r"BABYLON\.Quaternion<4>|rotationQuaternion=<4>", "xyzw"),
    Form("Babylon's matrix", r"_m=<16>|Matrix\.From(?:Values|Array)<16>", "columns"),
    Form("Babylon's matrix", r"\{#{16}\}", "columns", seen=r"\{(?:-?\d[^\n{}]*\d\n){3}-?\d"),
    Form("Babylon's Euler angles", r"FromEuler(?:Angles|Vector)\(<3>", "YXZ-rad", "xyz"),
    Form("Babylon's Euler angles", r"rotation=<3>", "YXZ-rad", "xyz", seen=r"BABYLON\.Vector3"),
    Form(
        "yaw, pitch and roll about y, x and z",
        r"(?:RotationY|CreateFromY|glm\.y)awPitchRoll\(###\)",
        "YXZ-rad",
    ),
    # glTF, USD and CSS
    Form("a glTF node", r"matrix=\[#{16}\]", "columns", seen=_GLTF),
    Form("a glTF node", r"rotation=\[####\]", "xyzw", seen=_GLTF),
    Form("USD's matrix", r"Gf\.?Matrix[34][df]~<9+>|xformOp=transform(?:=\w+)?=<9+>", "columns"),
    Form("USD's matrix", r"matrix[34]d [\w=]+=<9+>", "columns"),
    Form("USD's quaternion", r"Gf\.?Quat(?:[dfh]|ernion)~<4>|xformOp=orient(?:=\w+)?=<4>", "wxyz"),
    Form("USD's quaternion", r"quat[dfh] [\w=]+=<4>", "wxyz"),
    Form("USD's Rotation", r"Gf\.?Rotation\(<3>#\)", "axis-deg"),
    Form("USD's rotate", r"xformOp=rotate<axis>(?:=\w+)?=#", "axis-deg"),
    Form("USD's rotate", r"xformOp=rotate<seq>(?:=\w+)?=<3>", "{seq}-deg", "xyz"),
    Form("USD's rotate", r"AddRotate(?P<seq>[XYZ]{3})Op\(\)\.Set\(<3>", "{seq}-deg", "xyz"),
    Form("a turn in code", r"rotateOn(?:World)?Axis\(<3>#\)", "axis-rad"),
    Form("a turn in code", r"(?<=\.)rotate<axis>\(#\)", "axis-rad"),
    Form("CSS's matrix3d", r"matrix3d\(#{16}\)", "columns"),
    Form("CSS's DOMMatrix", r"DOMMatrix\w*\{(?:m\d\d=#){16}\}", "columns"),
    Form("CSS's matrix", r"matrix\(#{6}\)", "columns", make=_from_2d),
    Form("CSS's rotate3d", r"rotate3[dD]\(####\)", "axis-deg axis-rad"),
    Form("CSS's rotate", r"rotate(?P<axis>[XYZ]?)\(#\)", "axis-deg axis-rad"),
    Form(
        "CSS's rotate", r"rotate=(?P<axis>[xyz]?)#", "axis-deg axis-rad", seen=r"\d(deg|rad|turn)"
    ),
)
