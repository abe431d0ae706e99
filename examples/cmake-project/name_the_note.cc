// usage: name-the-note FILE [SERVER]

#include <iostream>

#include "timbrel/timbrel.h"

int main(int argc, char** argv) {
  if (argc < 2) {
    std::cerr << "usage: name-the-note FILE [SERVER]\n";
    return 2;
  }
  const auto client = timbrel::Client::Create({.server = argc > 2 ? argv[2] : ""});
  const auto answer = client.ok() ? client->Classify(argv[1]) : client.status();
  if (!answer.ok()) {
    std::cerr << answer.status().message() << "\n";
    return 1;
  }
  std::cout << answer->note().name() << " " << answer->family().label() << "\n";
}
