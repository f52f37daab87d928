// Turns the model. Each variant is given only what its way of turning needs:
//   MATRIX      the 4x4 that the CPU built
//   AXIS_ANGLE  the axis and the angle
//   LOOK_AT     the two directions, and the roll that keeps the model upright
#include "rotation.glsl"
#include "srgb.glsl"

mat3 frameOf(vec3 forward) {
    return alignMatrix(vec3(0.0, 0.0, 1.0), forward);
}

// From here on, the functions of --shader stand in for ours. They follow this file.
#ifdef THEIR_axisAngleMatrix
mat3 rodviewAxisAngle(vec3 axis, float angle);
#define axisAngleMatrix rodviewAxisAngle
#endif
#ifdef THEIR_alignMatrix
mat3 rodviewAlign(vec3 source, vec3 target);
#define alignMatrix rodviewAlign
#endif

#if defined(MATRIX)
uniform mat4 u_rotation;

mat3 rotation() {
    return mat3(u_rotation);
}
#elif defined(AXIS_ANGLE)
uniform vec3 u_axis;
uniform float u_angle;

mat3 rotation() {
    return axisAngleMatrix(u_axis, u_angle);
}
#elif defined(LOOK_AT)
uniform vec3 u_target;
#ifdef FRAMED
uniform vec3 u_forward;
uniform float u_roll;
#endif

mat3 rotation() {
    const vec3 z = vec3(0.0, 0.0, 1.0);
#ifdef FRAMED
    // The target comes in the forward axis's own frame, where float32 keeps its small components.
    mat3 frame = frameOf(u_forward);
    return frame * alignMatrix(z, u_target) * axisAngleMatrix(z, u_roll) * transpose(frame);
#else
    return alignMatrix(z, u_target);
#endif
}
#else
#error a variant needs a way of turning
#endif

uniform vec4 u_placement;  // an offset and a scale that put the pivot at 0 and the radius at 1
uniform mat4 u_view_projection;
uniform float u_point_size;
uniform vec4 u_section;

in vec3 in_position;
in vec3 in_normal;
in vec4 in_color;
in vec2 in_uv;
in vec2 in_second_uv;
in vec4 in_tangent;

out Vertex {
#include "vertex.glsl"
} vertex;

void main() {
    mat3 turn = rotation();
    vec3 position = turn * (in_position * u_placement.w + u_placement.xyz);
    gl_Position = u_view_projection * vec4(position, 1.0);
#ifdef FLAT
    vertex.position = position;
#else
    vertex.normal = turn * in_normal;
#endif
#ifdef COLORS
    vertex.color = vec4(fromSrgb(in_color.rgb), in_color.a);
#endif
#ifdef TEXTURE
    vertex.uv = in_uv;
#endif
#ifdef MAPPED
    vertex.place = position;
    vertex.tangent = vec4(turn * in_tangent.xyz, in_tangent.w);
    vertex.uvs = vec4(in_uv, in_second_uv);
#endif
#ifdef CUT
    vertex.beyond = dot(u_section, vec4(position, 1.0));
#endif
#ifdef POINTS
    gl_PointSize = u_point_size;
#endif
}
