// Stand-ins for the functions of OpenSSL that gRPC calls. The first call loads the system's
// library, so a command without a server never does. See cmake/quick_start.cmake.
#include <openssl/opensslv.h>

#include <cstdlib>
#include <mutex>

#include "base/shared_library.h"
#include "cli/console.h"

extern "C" __attribute__((visibility("hidden"), used)) void* TimbrelFindInOpenSsl(
    const char* name) {
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  // libssl brings libcrypto with it.
  static auto* const kLibrary =
      new timbrel::SharedLibrary(absl::StrCat("libssl.so.", OPENSSL_SHLIB_VERSION), "OpenSSL");
  void* const function = kLibrary->Find<void>(name);
  if (function == nullptr) std::_Exit(timbrel::Conclude(kLibrary->status()));
  return function;
}

// A stand-in passes its entry in r11: the function's address, which is null until it is found, and
// then its name. The registers that carry arguments on x86-64 are kept across the search.
asm(R"(
  .pushsection .text
timbrel_enter_openssl:
  cmpq $0, (%r11)
  jne 1f
  .irp register, rax, rdi, rsi, rdx, rcx, r8, r9, r11
  push %\register
  .endr
  sub $72, %rsp
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
  movq %xmm\n, 8*\n(%rsp)
  .endr
  lea 8(%r11), %rdi
  call TimbrelFindInOpenSsl
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
  movq 8*\n(%rsp), %xmm\n
  .endr
  add $72, %rsp
  pop %r11
  mov %rax, (%r11)
  .irp register, r9, r8, rcx, rdx, rsi, rdi, rax
  pop %\register
  .endr
1:
  jmp *(%r11)

  .irp name, )" TIMBREL_OPENSSL_FUNCTIONS R"(
  .globl \name
  .hidden \name
  .type \name, @function
\name:
  endbr64
  lea .Lentry_\name(%rip), %r11
  jmp timbrel_enter_openssl
  .pushsection .data
  .balign 8
.Lentry_\name:
  .quad 0
  .asciz "\name"
  .popsection
  .endr
  .popsection
)");
