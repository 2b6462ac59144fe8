#include "bench/gl/context.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static EGLDisplay display;
static EGLContext context;

/* Whatever the caller has set stays. */
static void tune_driver(void)
{
    char threads[24];
    snprintf(threads, sizeof threads, "%zu", parallel_core_count());
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", 0);
    setenv("LP_NUM_THREADS", threads, 0);
    setenv("GALLIVM_PERF", "brilinear,rho_approx", 0);
}

bool gl_open(Error *err)
{
    static const EGLint VERSION[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 5,
                                     EGL_NONE};
    tune_driver();
    display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    if (eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API))
        context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, VERSION);
    if (!context || !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context))
        return error_set(err, "EGL gives no OpenGL 4.5 context (error 0x%x)", eglGetError());
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    if (!strstr(renderer, "llvmpipe"))
        return error_set(err, "OpenGL is %s, not llvmpipe", renderer);
    glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    glFrontFace(GL_CW); /* the picture is upside down to OpenGL */
    glClearDepth(0.0);
    glDisable(GL_DITHER);
    return true;
}

void gl_close(void)
{
    if (!context)
        return;
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(display, context);
    context = EGL_NO_CONTEXT;
}

bool gl_finish(Error *err)
{
    glFinish();
    const GLenum status = glGetError();
    return status == GL_NO_ERROR || error_set(err, "OpenGL error 0x%x", status);
}

static bool attach_stage(GLuint program, GLenum stage, const char *prelude, const Bytes *common,
                         const Bytes *source, Error *err)
{
    const char *parts[] = {"#version 450 core\n",
                           stage == GL_VERTEX_SHADER ? "#define VERTEX\n" : "#define FRAGMENT\n",
                           prelude,
                           (const char *)common->data,
                           "#line 1\n",
                           (const char *)source->data};
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, COUNT_OF(parts), parts, NULL);
    glCompileShader(shader);
    GLint compiled;
    char log[2048];
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    glAttachShader(program, shader);
    glDeleteShader(shader);
    return compiled || error_set(err, "%s", log);
}

static bool link_program(GLuint program, Error *err)
{
    GLint linked;
    char log[2048];
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    return linked || error_set(err, "%s", log);
}

bool gl_program(const Bench *bench, const char *file, const char *prelude, GLuint *program,
                Error *err)
{
    const Path path = bench_path(bench->sources, "gl/%s", file);
    Bytes common = {0}, source = {0};
    *program = glCreateProgram();
    const bool ok =
        file_read(bench_path(bench->sources, "gl/common.glsl").text, 1 << 20, &common, err) &&
        file_read(path.text, 1 << 20, &source, err) &&
        ((attach_stage(*program, GL_VERTEX_SHADER, prelude, &common, &source, err) &&
          attach_stage(*program, GL_FRAGMENT_SHADER, prelude, &common, &source, err) &&
          link_program(*program, err)) ||
         error_context(err, "%s", path.text));
    free(common.data);
    free(source.data);
    return ok;
}

GLuint gl_texture(GLenum format, int width, int height, GLint filter)
{
    GLuint texture;
    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, 1, format, width, height);
    glTextureParameteri(texture, GL_TEXTURE_MIN_FILTER, filter);
    glTextureParameteri(texture, GL_TEXTURE_MAG_FILTER, filter);
    glTextureParameteri(texture, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTextureParameteri(texture, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    return texture;
}

GLuint gl_framebuffer(const GLuint *colors, int color_count, GLuint depth)
{
    GLuint framebuffer;
    GLenum attachments[8] = {GL_NONE};
    glCreateFramebuffers(1, &framebuffer);
    for (int i = 0; i < color_count; i++) {
        attachments[i] = GL_COLOR_ATTACHMENT0 + i;
        glNamedFramebufferTexture(framebuffer, attachments[i], colors[i], 0);
    }
    glNamedFramebufferDrawBuffers(framebuffer, color_count, attachments);
    glNamedFramebufferTexture(framebuffer, GL_DEPTH_ATTACHMENT, depth, 0);
    return framebuffer;
}

static void set_row(float row[4], const float axis[3], float scale, const float origin[3],
                    float offset)
{
    const Vec3 scaled = vec3_scale(vec3_load(axis), scale);
    vec3_store(scaled, row);
    row[3] = offset - vec3_dot(scaled, vec3_load(origin));
}

ClipMatrix gl_clip_matrix(const GpuProjection *view)
{
    ClipMatrix m;
    const bool divides = view->perspective;
    set_row(m.rows[0], view->x, 1.0f / view->centre[0], view->origin, 0.0f);
    set_row(m.rows[1], view->y, 1.0f / view->centre[1], view->origin, 0.0f);
    set_row(m.rows[2], view->forward, divides ? 0.0f : -0.5f / GL_ORTHOGRAPHIC_REACH, view->origin,
            divides ? view->near : 0.5f);
    set_row(m.rows[3], view->forward, divides, view->origin, !divides);
    return m;
}

float gl_depth(const GpuProjection *view, float depth)
{
    return max_float(
        view->perspective ? depth * view->near : 0.5f + 0.5f * depth / GL_ORTHOGRAPHIC_REACH, 0.0f);
}
