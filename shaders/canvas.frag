uniform sampler2D u_atlas;

in vec2 uv;
in vec4 color;
out vec4 pixel;

void main() {
    vec4 straight = color * texture(u_atlas, uv);
    pixel = vec4(straight.rgb, 1.0) * straight.a;
}
