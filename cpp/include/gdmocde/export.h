/* Marks the public interface. Every other symbol of the library is private. */
#ifndef GDMOCDE_EXPORT_H
#define GDMOCDE_EXPORT_H

#if defined(_WIN32) && defined(GDMOCDE_BUILDING_SHARED)
#define GDMOCDE_API __declspec(dllexport)
#elif defined(_WIN32)
#define GDMOCDE_API
#else
#define GDMOCDE_API __attribute__((visibility("default")))
#endif

#endif
