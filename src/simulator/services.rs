//! The system calls: console input and output, the heap, and exit.

use std::io;

use super::history::{Origin, PackedOrigin};
use super::instruction::RegisterNumber;
use super::memory::{self, BadAccess, Word};
use super::monitor::{Mistake, Usage};
use super::{MachineFault, Simulator, Stopped};
use crate::codegen::Target;
use crate::console::Console;
use crate::console::input::{BadInput, read_integer};

/// The most bytes that are read at once.
const MOST_READ: usize = 1 << 20;

const STANDARD_INPUT: i32 = 0;
const STANDARD_OUTPUT: i32 = 1;
const STANDARD_ERROR: i32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SystemService {
    PrintInteger,
    PrintHexadecimal,
    PrintBinary,
    PrintUnsigned,
    PrintString,
    PrintCharacter,
    ReadInteger,
    ReadString,
    ReadCharacter,
    Read,
    Write,
    Allocate,
    Exit,
    ExitWithStatus,
    /// Floating point, files, time, sound, random numbers and dialogs.
    NotSupported,
}

impl SystemService {
    pub fn numbered(number: i32, target: Target) -> Option<Self> {
        Some(match (number, target) {
            (1, _) => Self::PrintInteger,
            (4, _) => Self::PrintString,
            (5, _) => Self::ReadInteger,
            (8, _) => Self::ReadString,
            (9, _) => Self::Allocate,
            (10, _) => Self::Exit,
            (11, _) => Self::PrintCharacter,
            (12, _) => Self::ReadCharacter,
            (34, _) => Self::PrintHexadecimal,
            (35, _) => Self::PrintBinary,
            (36, _) => Self::PrintUnsigned,
            (14, Target::Mips) | (63, Target::RiscV) => Self::Read,
            (15, Target::Mips) | (64, Target::RiscV) => Self::Write,
            (17, Target::Mips) | (93, Target::RiscV) => Self::ExitWithStatus,
            (2 | 3 | 6 | 7 | 30..=33 | 40..=44 | 50..=59, _)
            | (13 | 16, Target::Mips)
            | (17 | 60 | 62 | 1024, Target::RiscV) => Self::NotSupported,
            _ => return None,
        })
    }

    /// Which of its arguments is the address of some text or of a buffer, counted from 0.
    pub fn address_argument(self) -> Option<usize> {
        match self {
            Self::PrintString | Self::ReadString => Some(0),
            Self::Read | Self::Write => Some(1),
            _ => None,
        }
    }

    fn prints_its_argument(self) -> bool {
        use SystemService::*;
        matches!(
            self,
            PrintInteger | PrintHexadecimal | PrintBinary | PrintUnsigned | PrintCharacter
        )
    }
}

/// The registers through which a program calls a service.
pub struct ServiceRegisters {
    pub number: RegisterNumber,
    pub arguments: [RegisterNumber; 3],
    pub result: RegisterNumber,
}

impl ServiceRegisters {
    pub fn of(target: Target) -> Self {
        let (number, arguments, result) = match target {
            Target::Mips => (2, [4, 5, 6], 2),
            Target::RiscV => (17, [10, 11, 12], 10),
        };
        Self {
            number: RegisterNumber(number),
            arguments: arguments.map(RegisterNumber),
            result: RegisterNumber(result),
        }
    }
}

/// Why a service did not return to the program.
enum ServiceFailure {
    Stop(Stopped),
    Output(io::Error),
}

impl Simulator<'_> {
    /// Carries out the system call that the registers ask for. `None` if the program goes on.
    pub(super) fn serve(&mut self, console: &mut Console) -> io::Result<Option<Stopped>> {
        match self.try_to_serve(console) {
            Ok(()) => Ok(None),
            Err(ServiceFailure::Stop(stop)) => Ok(Some(stop)),
            Err(ServiceFailure::Output(error)) => Err(error),
        }
    }

    fn try_to_serve(&mut self, console: &mut Console) -> Result<(), ServiceFailure> {
        let target = self.executable.target;
        let convention = ServiceRegisters::of(target);
        let number = self.processor.registers[convention.number];
        let [first, second, third] = convention.arguments.map(|r| self.processor.registers[r]);
        let service =
            SystemService::numbered(number, target).ok_or(MachineFault::UnknownService(number))?;

        let at = self.processor.last();
        if let Some(position) = service.address_argument() {
            self.processor.check_use(at, Usage::Address, convention.arguments[position]);
        } else if service.prints_its_argument() {
            self.processor.check_use(at, Usage::Printed, convention.arguments[0]);
        }

        let mut result = None;
        match service {
            SystemService::PrintInteger => write!(console.output, "{first}")?,
            SystemService::PrintHexadecimal => write!(console.output, "{first:#010x}")?,
            SystemService::PrintBinary => write!(console.output, "{first:032b}")?,
            SystemService::PrintUnsigned => write!(console.output, "{}", first as u32)?,
            SystemService::PrintCharacter => write!(console.output, "{}", char::from(first as u8))?,
            SystemService::PrintString => {
                let string = self.string_at(convention.arguments[0])?;
                write!(console.output, "{string}")?;
            }
            SystemService::ReadInteger => result = Some(self.read_integer(console)?),
            SystemService::ReadString => self.read_string(first as u32, second, console)?,
            SystemService::ReadCharacter => {
                let line = read_line(console)?.ok_or(MachineFault::NoCharacterLeft)?;
                result = Some(line.chars().next().unwrap_or('\n') as i32);
            }
            SystemService::Read => {
                result = Some(self.read(first, second as u32, third, console)?)
            }
            SystemService::Write => {
                result = Some(self.write(first, convention.arguments[1], third, console)?);
            }
            SystemService::Allocate => result = Some(self.allocate(first)?),
            SystemService::Exit => return Err(ServiceFailure::Stop(Stopped::Exited(0))),
            SystemService::ExitWithStatus => {
                return Err(ServiceFailure::Stop(Stopped::Exited(first)));
            }
            SystemService::NotSupported => {
                return Err(MachineFault::UnsupportedService(number).into());
            }
        }
        if let Some(result) = result {
            self.processor.registers.set_new(convention.result, result, at);
        }
        Ok(())
    }

    /// The byte at `offset` of the text that the register `start` points to.
    fn byte_to_print(&mut self, start: RegisterNumber, offset: usize) -> Result<u8, BadAccess> {
        let address = (self.processor.registers[start] as u32).wrapping_add(offset as u32);
        let byte = self.processor.memory.load_byte(address)?;
        if byte.is_unset() {
            let at = self.processor.last();
            let blame = self.processor.registers.blame(start);
            self.processor.monitor.warn(at, Mistake::UnsetText(address), blame);
        }
        Ok(byte.value as u8)
    }

    fn string_at(&mut self, start: RegisterNumber) -> Result<String, BadAccess> {
        let mut bytes = Vec::new();
        while let byte @ 1.. = self.byte_to_print(start, bytes.len())? {
            bytes.push(byte);
        }
        Ok(match self.executable.target {
            // MARS has one byte for each character.
            Target::Mips => bytes.into_iter().map(char::from).collect(),
            Target::RiscV => String::from_utf8_lossy(&bytes).into_owned(),
        })
    }

    fn read_integer(&self, console: &mut Console) -> Result<i32, ServiceFailure> {
        if self.executable.reads_words {
            console.output.flush()?;
            return Ok(read_integer(console).map_err(MachineFault::Input)?);
        }
        let line = read_line(console)?.ok_or(MachineFault::Input(BadInput::Ended))?;
        let line = line.trim_ascii();
        Ok(line
            .parse()
            .map_err(|_| MachineFault::Input(BadInput::NotAnInteger(line.to_owned())))?)
    }

    /// Like C's `fgets`: the newline is kept if it fits in `size` bytes with the final 0.
    fn read_string(
        &mut self,
        start: u32,
        size: i32,
        console: &mut Console,
    ) -> Result<(), ServiceFailure> {
        let line = read_line(console)?.unwrap_or_default() + "\n";
        let mut bytes = super::encoded(&line, self.executable.target);
        if size > 0 {
            bytes.truncate(size as usize - 1);
            bytes.push(0);
            self.store_bytes(start, &bytes)?;
        }
        Ok(())
    }

    fn read(
        &mut self,
        file: i32,
        start: u32,
        size: i32,
        console: &mut Console,
    ) -> Result<i32, ServiceFailure> {
        if file != STANDARD_INPUT || size < 0 {
            return Ok(-1);
        }
        // A terminal gives one line at a time, but a file or a pipe gives all that it has.
        let size = size as usize;
        let mut bytes = read_to_newline(console, size)?;
        while bytes.len() < size.min(MOST_READ) && console.has_input_at_hand() {
            bytes.extend(read_to_newline(console, size - bytes.len())?);
        }
        self.store_bytes(start, &bytes)?;
        Ok(bytes.len() as i32)
    }

    fn write(
        &mut self,
        file: i32,
        start: RegisterNumber,
        size: i32,
        console: &mut Console,
    ) -> Result<i32, ServiceFailure> {
        if !matches!(file, STANDARD_OUTPUT | STANDARD_ERROR) || size < 0 {
            return Ok(-1);
        }
        let mut bytes = Vec::new();
        for offset in 0..size as usize {
            bytes.push(self.byte_to_print(start, offset)?);
        }
        if file == STANDARD_OUTPUT {
            console.output.write_all(&bytes)?;
        } else {
            console.output.flush()?;
            console.errors.write_all(&bytes)?;
        }
        Ok(size)
    }

    fn store_bytes(&mut self, start: u32, bytes: &[u8]) -> Result<(), BadAccess> {
        let at = self.processor.last();
        let origin = PackedOrigin::of(Origin::Instruction(at));
        for (offset, &byte) in (0..).zip(bytes) {
            let byte = Word::stored(byte.into(), origin, at);
            self.processor.memory.store_byte(start.wrapping_add(offset), byte)?;
        }
        Ok(())
    }

    fn allocate(&mut self, size: i32) -> Result<i32, MachineFault> {
        let start = self.heap_end;
        match u32::try_from(size).map(|size| (start + size).next_multiple_of(4)) {
            Ok(end) if memory::DATA.contains(&end) => self.heap_end = end,
            _ => return Err(MachineFault::NoRoomInHeap(size)),
        }
        self.processor.memory.reserve(start..self.heap_end);
        Ok(start as i32)
    }
}

fn read_to_newline(console: &mut Console, most: usize) -> Result<Vec<u8>, ServiceFailure> {
    console.output.flush()?;
    let mut bytes = Vec::new();
    while bytes.len() < most.min(MOST_READ) && bytes.last() != Some(&b'\n') {
        match console.read_byte() {
            Ok(Some(byte)) => bytes.push(byte),
            Ok(None) => break,
            Err(error) => {
                return Err(MachineFault::Input(BadInput::Unreadable(error.to_string())).into());
            }
        }
    }
    Ok(bytes)
}

/// The next line, without its end. `None` if the input has ended.
fn read_line(console: &mut Console) -> Result<Option<String>, ServiceFailure> {
    let bytes = read_to_newline(console, MOST_READ)?;
    let line = String::from_utf8_lossy(&bytes).trim_end_matches(['\r', '\n']).to_owned();
    Ok((!bytes.is_empty()).then_some(line))
}

impl From<MachineFault> for ServiceFailure {
    fn from(fault: MachineFault) -> Self {
        Self::Stop(Stopped::Failed(fault))
    }
}

impl From<BadAccess> for ServiceFailure {
    fn from(access: BadAccess) -> Self {
        MachineFault::BadAccess(access).into()
    }
}

impl From<io::Error> for ServiceFailure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}
