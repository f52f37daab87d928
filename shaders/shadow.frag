// The bare background, darkened. Nothing lies under it, so it needs no blending.
uniform sampler2D u_shadow;
uniform vec3 u_background;
uniform float u_strength;

in vec2 uv;
out vec4 pixel;

void main() {
    pixel = vec4(u_background * (1.0 - u_strength * texture(u_shadow, uv).r), 1.0);
}
