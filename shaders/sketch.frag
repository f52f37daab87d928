uniform bool u_hidden;

in vec3 color;
in vec2 alpha;
noperspective in vec2 edge;
out vec4 pixel;

void main() {
    float cover = clamp(edge.y + 0.5 - abs(edge.x), 0.0, 1.0);
    pixel = vec4(color, 1.0) * cover * (u_hidden ? alpha.y : alpha.x);
}
