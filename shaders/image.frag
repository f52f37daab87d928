// Shows a picture or, with DIFFERENCE, lights up where a second one differs from it.
uniform sampler2D u_image;
uniform sampler2D u_other;
uniform float u_gain;

in vec2 uv;
out vec4 pixel;

void main() {
#ifdef DIFFERENCE
    // The inset shows the middle square, shrunk. Take the worst of the pixels under this one.
    ivec2 size = textureSize(u_image, 0);
    vec2 place = 0.5 * vec2(size) + (uv - 0.5) * float(min(size.x, size.y));
    vec2 span = fwidth(place);
    ivec2 first = ivec2(place - 0.5 * span);
    float worst = 0.0;
    for (int y = 0; y <= int(span.y); y++) {
        for (int x = 0; x <= int(span.x); x++) {
            ivec2 at = clamp(first + ivec2(x, y), ivec2(0), size - 1);
            vec4 gap = abs(texelFetch(u_image, at, 0) - texelFetch(u_other, at, 0));
            worst = max(worst, max(max(gap.r, gap.g), max(gap.b, gap.a)));
        }
    }
    vec3 ghost = vec3(0.02 + 0.13 * dot(texture(u_image, place / vec2(size)).rgb, vec3(1.0)));
    pixel = vec4(mix(ghost, vec3(1.0, 0.25, 0.6), min(u_gain * worst, 1.0)), 1.0);
#else
    pixel = texture(u_image, uv);
#endif
}
