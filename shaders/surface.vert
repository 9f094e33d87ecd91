uniform mat4 projection;
uniform mat3 rotation;

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in float value;

out vec3 view_normal;
out float field;

void main() {
    gl_Position = projection * vec4(position, 1.0);
    view_normal = rotation * normal;
    field = value;
}
