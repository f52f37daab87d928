// Covers a rectangle of the viewport, from four vertices that need no buffer.
uniform vec4 u_corners;

void main() {
    gl_Position = vec4(mix(u_corners.xy, u_corners.zw, vec2(gl_VertexID & 1, gl_VertexID >> 1)), 0.0, 1.0);
}
