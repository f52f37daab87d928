// A square of ground, from four vertices that need no buffer.
uniform mat4 u_view_projection;
uniform mat3 u_ground;  // columns: right, up, front
uniform float u_height;

out vec2 place;

void main() {
    place = 2.2 * (vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0);
    gl_Position = u_view_projection * vec4(u_ground * vec3(place.x, u_height, place.y), 1.0);
}
