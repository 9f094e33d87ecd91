uniform float half_width;
uniform float dashes_per_pixel; // 0 for a solid line

in vec3 in_segment;
flat in vec2 ruler;

void main() {
    float beyond = max(max(-in_segment.x, in_segment.x - in_segment.z), 0.0);
    float cover = clamp(half_width + 0.5 - length(vec2(beyond, in_segment.y)), 0.0, 1.0);
    // Neighbours overlap at their ends; there only the solid core is drawn twice.
    if (beyond > 0.0)
        cover *= cover * cover;
    cover *= step(fract(dot(gl_FragCoord.xy, ruler) * dashes_per_pixel), 0.6);
    pixel = vec4(base_colour(), 1.0) * plain.a * cover;
}
