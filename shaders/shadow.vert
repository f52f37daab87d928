// A rectangle of ground, from four vertices that need no buffer.
uniform mat4 u_view_projection;
uniform mat3 u_ground;  // columns: right, up, front
uniform float u_height;
uniform vec4 u_corners;

out vec2 uv;

void main() {
    uv = vec2(gl_VertexID & 1, gl_VertexID >> 1);
    vec2 place = mix(u_corners.xy, u_corners.zw, uv);
    gl_Position = u_view_projection * vec4(u_ground * vec3(place.x, u_height, place.y), 1.0);
}
