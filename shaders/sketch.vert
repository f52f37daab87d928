// Lines, arrows and dots, already made into triangles.
uniform mat4 u_view_projection;

in vec3 in_position;
in vec3 in_color;
in vec2 in_alpha;  // where it is in plain sight, and where the model hides it
in vec2 in_edge;   // pixels from the middle of the stroke, and half its width

out vec3 color;
out vec2 alpha;
noperspective out vec2 edge;

void main() {
    gl_Position = u_view_projection * vec4(in_position, 1.0);
    color = in_color;
    alpha = in_alpha;
    edge = in_edge;
}
