uniform bool lit;

in vec3 view_normal;

// A light above the viewer's left shoulder, and the direction halfway from it to the viewer.
const vec3 LIGHT = vec3(-0.35, 0.55, 0.758);
const vec3 HALFWAY = vec3(-0.187, 0.293, 0.938);

void main() {
    vec3 colour = base_colour();
    float opacity = plain.a;
    if (lit) {
        // Both sides are lit, and gently, so that colours can still be read off the bar.
        vec3 normal = view_normal * inversesqrt(max(dot(view_normal, view_normal), 1e-12));
        if (normal.z < 0.0)
            normal = -normal;
        float diffuse = 0.5 + 0.5 * dot(normal, LIGHT);
        float gloss = pow(max(dot(normal, HALFWAY), 0.0), 48.0);
        colour = min(colour * (0.5 + 0.36 * diffuse + 0.2 * normal.z) + 0.1 * gloss, 1.0);
        // Glass is denser where it is seen edge on.
        opacity = 1.0 - pow(max(1.0 - opacity, 0.0), 1.0 / max(normal.z, 0.35));
    }
    pixel = vec4(colour * opacity, opacity);
}
