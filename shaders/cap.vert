// A square of the section plane that covers the model, from four vertices that need no buffer.
uniform mat4 u_view_projection;
uniform mat3 u_plane;  // columns: two sides, and the middle

void main() {
    vec2 corner = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1) - 1.0;
    gl_Position = u_view_projection * vec4(u_plane * vec3(corner, 1.0), 1.0);
}
