// Shows a picture or, with DIFFERENCE, lights up where a second one differs from it.
uniform sampler2D u_image;
uniform sampler2D u_other;
uniform float u_gain;

in vec2 uv;
out vec4 pixel;

void main() {
#ifdef DIFFERENCE
    // The inset is smaller than the pictures. Take the worst of all the pixels under this one.
    ivec2 size = textureSize(u_image, 0);
    vec2 span = fwidth(uv) * vec2(size);
    ivec2 first = ivec2(uv * vec2(size) - 0.5 * span);
    float worst = 0.0;
    for (int y = 0; y <= int(span.y); y++) {
        for (int x = 0; x <= int(span.x); x++) {
            ivec2 at = clamp(first + ivec2(x, y), ivec2(0), size - 1);
            vec4 gap = abs(texelFetch(u_image, at, 0) - texelFetch(u_other, at, 0));
            worst = max(worst, max(max(gap.r, gap.g), max(gap.b, gap.a)));
        }
    }
    vec3 ghost = vec3(0.03 + 0.07 * dot(texture(u_image, uv).rgb, vec3(1.0)));
    pixel = vec4(mix(ghost, vec3(1.0, 0.25, 0.6), min(u_gain * worst, 1.0)), 1.0);
#else
    pixel = texture(u_image, uv);
#endif
}
