"""Unity, Unreal, Godot, Blender, System.Numerics and Swift."""

from viewer.notation.forms.form import Form

_SIMD = r"(?:simd_|matrix_)?(?:float|double)[34]x[34]"
_FMATRIX = r"(?:\[(?:\S+ ){3}-?0\] ){3}\[(?:\S+ ){3}1\](?!\])"
_NOT_APPLE = r"(?is)\A(?!.*(?:scn|simd|float3|node|arcamera|frame\.camera))"  # whose are radians
_TUPLES = r"(?P<n>(?:\(###\)){3})(?:\(###\))?"

FORMS = (
    Form(
        "an axis and an angle in code",
        r"(?:set(?:Rotation)?FromAxisAngle|makeRotationAxis|CreateFromAxisAngle|RotationAxis|Basis|FQuat|"
        r"quaternion\.AxisAngle|(?<!new )Quat(?:ernion)?)\(<3>#\)(?<!####\))",
        "axis-rad",
    ),
    Form(
        "a turn in code", r"(?:makeRotation|CreateRotation|Matrix\.Rotation)<axis>\(#\)", "axis-rad"
    ),
    # Unity and System.Numerics
    Form("Unity's Euler angles", r"Quaternion\.Euler\((?:<3>|x=#y=#z=#\))", "unity"),
    Form("Unity's Euler angles", r"(?:localE|e)ulerAngles=?<3>", "unity", seen=_NOT_APPLE),
    Form("a turn in Unity", r"transform\.Rotate\(<3>", "unity"),
    Form("Unity's AngleAxis", r"Quaternion\.AngleAxis\(#<3>", "angle-deg"),
    Form("Unity's Matrix4x4", r"new Matrix4x4\((?:\(####\)){4}\)", "columns"),
    Form("Unity.Mathematics", r"float[34]x[34]\((?:#{16}|#{9})\)", "rows", seen=r"\df\)"),
    Form("System.Numerics' matrix for row vectors", r"new Matrix4x4\(#{16}\)", "columns"),
    Form("a constructor", r"new Quaternion[df]?\(####\)|Quaternion \w+=new\(####\)", "xyzw"),
    Form(
        "a constructor of System.Numerics or Godot", r"new Quaternion\(\(###\)#\)", "xyzw axis-rad"
    ),
    Form("Eigen's Quaternion", r"(?:Eigen\.Quaternion[df]?|Quaternion[df])~[({]####[)}]", "wxyz"),
    # Unreal
    Form("Unreal's rotator", r"FRotator~[({]###[)}]", "unreal"),
    Form("Unreal's rotator", r"P=#Y=#R=#|[({]Pitch=#Yaw=#Roll=#[)}]", "unreal", seen=r"P(itch)?="),
    Form("Unreal's rotator", r"Pitch#Yaw#Roll#", "unreal", seen="Rotation: Pitch "),
    Form("Unreal's transform", r"###\|(?P<n>###)\|###", "unreal", seen=r"\d\|-?\d.*\d\|-?\d"),
    Form("Unreal's FQuat", r"FQuat~\(####\)", "xyzw"),
    Form("Unreal's FMatrix", r"(?:\[####\]){4}", "columns", seen=_FMATRIX),
    Form("Unreal's FMatrix", r"(?:[XYZW]Plane=\(X=#Y=#Z=#W=#\)){4}", "columns"),
    # Godot
    Form("Godot's Basis", r"\[X=(?P<n>\(###\)Y=\(###\)Z=\(###\))(?:O=\(###\))?\]", "columns"),
    Form("Godot's Basis", r"Transform(?:3D)?\(Basis\((?P<n>(?:\(###\)){3})\)\(###\)\)", "columns"),
    Form("Godot's Basis", rf"(?:Basis|Transform(?:3D)?)\({_TUPLES}\)", "columns"),
    Form("Godot's scene file", r"(?:Basis|Transform(?:3D)?)\((?P<n>#{9})(?:###)?\)", "rows"),
    Form("Godot's scene file", r"Quaternion\(####\)", "xyzw", seen=r"bones/|\[node |\bvar \w+ :="),
    Form("Godot's Euler angles", r"from_euler\(\(###\)EULER_ORDER_<seq>", "{SEQ}-rad", "xyz"),
    Form("Godot's Euler angles", r"(?:Basis|Quaternion)\.from_euler\(\(###\)\)", "godot"),
    Form("Godot's Euler angles", r"rotation_degrees=?<3>", "godot-deg"),
    # Blender
    Form("Blender's Euler", r"Euler\(x=#y=#z=#\)order=<seq>", "{seq}-rad", "xyz"),
    Form("Blender's Euler", r"Euler\([\[(]###[\])](?:order=)?<seq>", "{seq}-rad", "xyz"),
    Form(
        "Blender's Euler",
        r"rotation_euler=?<3>",
        "{seq}-rad",
        "xyz",
        seen=r"mode\W+(?P<seq>[XYZ]{3})",
    ),
    Form("Blender's Euler", r"Euler\(\(###\)\)|rotation_euler=?<3>", "blender"),
    Form("Blender's Quaternion", r"Quaternion\(\(####\)\)|rotation_quaternion=?<4>", "wxyz"),
    Form("Blender's axis and angle", r"rotation_axis_angle=?<4>", "angle-rad"),
    Form("Blender's Matrix", r"<Matrix(?:\(###\)){3}>|<Matrix(?:\(####\)){4}>", "rows"),
    Form("Blender's Matrix.Rotation", r"Matrix\.Rotation\(#<axis>\)", "axis-rad"),
    Form("Blender's Matrix.Rotation", r"Matrix\.Rotation\(#<3>", "angle-rad"),
    # Swift
    Form("Swift's simd matrix", rf"{_SIMD}\(rows=<9+>", "rows"),
    Form("Swift's simd matrix", rf"{_SIMD}\((?:columns=|(?=[\[(]))<9+>", "columns"),
    Form("Swift's simd quaternion", r"simd_quaternion\(####\)", "xyzw"),
    Form("Swift's simd quaternion", r"simd_quat[df]\(real=#imag=<3>", "wxyz"),
    Form("Swift's simd quaternion", r"simd_quat[df]\((?:ix=#iy=#iz=#r=#|vector=<4>)", "xyzw"),
    Form(
        "Swift's simd quaternion", r"simd_quat[df]\(angle=#axis=(?:<3>|\(x=#y=#z=#\))", "angle-rad"
    ),
    Form("SceneKit's vector", r"SCNVector4(?:Make)?\((?:####|x=#y=#z=#w=#)\)", "xyzw axis-rad"),
    Form("SceneKit's matrix", r"(?:SCNMatrix4|CATransform3D)\((?:m\d\d=#){16}\)", "columns"),
)
