// Dear ImGui's triangles, in points from the top left.
uniform vec2 u_size;
uniform float u_scale;     // pixels in a point
uniform vec2 u_plain_uv;   // where all that is not a glyph samples the atlas

in vec2 in_position;
in vec2 in_uv;
in vec4 in_color;

out vec2 uv;
out vec4 color;

void main() {
    // At a fractional scale a glyph falls between rows of pixels, and a minus sign fades away.
    vec2 position = in_position;
    if (in_uv != u_plain_uv) position.y = floor(position.y * u_scale + 0.49) / u_scale;
    gl_Position = vec4(position / u_size * vec2(2.0, -2.0) + vec2(-1.0, 1.0), 0.0, 1.0);
    uv = in_uv;
    color = in_color;
}
