// Memory and text on their way to and from the plugin.
using System;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using System.Text;

namespace Lmcodec
{
    /// <summary>A call that the plugin refused. The message names the cause.</summary>
    public sealed class LmcodecException : Exception
    {
        public LmcodecException(Status status, string message) : base(message)
        {
            Status = status;
        }

        public Status Status { get; }
    }

    /// <summary>A constant UTF-8 string that the plugin owns. It converts to a string, or null.</summary>
    public struct Text
    {
        readonly IntPtr address;

        internal Text(IntPtr address)
        {
            this.address = address;
        }

        public static implicit operator string(Text text)
        {
            if (text.address == IntPtr.Zero)
                return null;
            int length = 0;
            while (Marshal.ReadByte(text.address, length) != 0)
                length++;
            byte[] bytes = new byte[length];
            Marshal.Copy(text.address, bytes, 0, length);
            return Encoding.UTF8.GetString(bytes);
        }

        public override string ToString() => (string)this ?? "";
    }

    /// <summary>The arguments of a call. They stay where they are until this is disposed.</summary>
    internal sealed class Native : IDisposable
    {
        readonly List<GCHandle> pins = new List<GCHandle>();

        public Native()
        {
            Error = Output<Abi.Error>();
        }

        public IntPtr Error { get; }

        public static uint SizeOf<T>() => (uint)Marshal.SizeOf<T>();

        public static T[] ReadArray<T>(IntPtr first, int count)
        {
            T[] items = new T[count];
            for (int i = 0; i < count; i++)
                items[i] = Marshal.PtrToStructure<T>(first + i * Marshal.SizeOf<T>());
            return items;
        }

        public IntPtr Pin(Array array)
        {
            GCHandle pin = GCHandle.Alloc(array, GCHandleType.Pinned);
            pins.Add(pin);
            return pin.AddrOfPinnedObject();
        }

        public IntPtr Copy<T>(T value) where T : struct => Pin(new T[] { value });

        public IntPtr Utf8(string text)
        {
            if (text == null)
                return IntPtr.Zero;
            if (text.IndexOf('\0') >= 0)
                throw new ArgumentException("text for the plugin cannot hold a NUL");
            return Pin(Encoding.UTF8.GetBytes(text + "\0"));
        }

        /// <summary>A zeroed struct with its size set, for the plugin to fill.</summary>
        public IntPtr Output<T>()
        {
            int size = Marshal.SizeOf<T>();
            IntPtr address = Pin(new long[(size + sizeof(long) - 1) / sizeof(long)]);
            Marshal.WriteInt32(address, size);
            return address;
        }

        public void Check(Status status)
        {
            if (status != Status.Ok)
                throw new LmcodecException(
                    status, new Text(Error + (int)Marshal.OffsetOf<Abi.Error>(nameof(Abi.Error.Message))));
        }

        /// <summary>Every entry of one of the plugin's lists.</summary>
        public List<T> ReadList<T>(Abi.ListCall call)
        {
            List<T> entries = new List<T>();
            while (true)
            {
                IntPtr entry = Output<T>();
                Status status = call(entries.Count, entry, Error);
                if (status == Status.End)
                    return entries;
                Check(status);
                entries.Add(Marshal.PtrToStructure<T>(entry));
            }
        }

        public List<T> ReadList<T>(Abi.OwnedListCall call, IntPtr owner) =>
            ReadList<T>((index, entry, error) => call(owner, index, entry, error));

        public void Dispose()
        {
            foreach (GCHandle pin in pins)
                pin.Free();
            pins.Clear();
        }
    }
}
