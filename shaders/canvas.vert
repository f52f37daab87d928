// Dear ImGui's triangles, in points from the top left.
uniform vec2 u_size;

in vec2 in_position;
in vec2 in_uv;
in vec4 in_color;

out vec2 uv;
out vec4 color;

void main() {
    gl_Position = vec4(in_position / u_size * vec2(2.0, -2.0) + vec2(-1.0, 1.0), 0.0, 1.0);
    uv = in_uv;
    color = in_color;
}
