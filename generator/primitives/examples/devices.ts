// The kernel's structs that a driver is handed, with the members in which it keeps its own object.
import type { Primitive } from '../../ir/primitive.js';
import { macros } from '../spelling.js';

export const devices: Primitive = {
  yieldsToPage: true,
  source: `
    typedef u32 dev_t;
    typedef unsigned int fmode_t;
    #define MINORBITS 20
    #define MAJOR(number) ((unsigned int)(number) >> MINORBITS)
    #define MINOR(number) ((unsigned int)(number) & ((1u << MINORBITS) - 1))
    #define MKDEV(major, minor) ((major) << MINORBITS | (minor))
    #define THIS_MODULE NULL
    enum { O_NONBLOCK = 04000, FMODE_READ = 1, FMODE_WRITE = 2 };
    struct cdev { dev_t dev; struct module *owner; };
    struct inode { dev_t i_rdev; unsigned long i_ino; struct cdev *i_cdev; void *i_private; };
    struct file { void *private_data; struct inode *f_inode; unsigned int f_flags; fmode_t f_mode; loff_t f_pos; };
    #define iminor(inode) MINOR((inode)->i_rdev)
    #define imajor(inode) MAJOR((inode)->i_rdev)
    #define file_inode(file) ((file)->f_inode)
    ${macros('nonseekable_open stream_open', '(inode, file) ((void)(inode), (void)(file), 0)')}
    struct file_operations {
      struct module *owner;
      int (*open)(struct inode *, struct file *), (*release)(struct inode *, struct file *);
      ssize_t (*read)(struct file *, char *, size_t, loff_t *), (*write)(struct file *, const char *, size_t, loff_t *);
      long (*unlocked_ioctl)(struct file *, unsigned int, unsigned long), (*compat_ioctl)(struct file *, unsigned int, unsigned long);
      loff_t (*llseek)(struct file *, loff_t, int);
    };
    struct device { void *driver_data; struct device *parent; };
    struct platform_device { struct device dev; int id; };
    struct pci_dev { struct device dev; unsigned int irq; };
    struct usb_interface { struct device dev; int minor; };
    struct i2c_client { struct device dev; int irq; };
    #define dev_get_drvdata(device) ((device)->driver_data)
    #define dev_set_drvdata(device, data) ((void)((device)->driver_data = (data)))
    ${macros('platform_get_drvdata pci_get_drvdata usb_get_intfdata i2c_get_clientdata', '(device) dev_get_drvdata(&(device)->dev)')}
    ${macros('platform_set_drvdata pci_set_drvdata usb_set_intfdata i2c_set_clientdata', '(device, data) dev_set_drvdata(&(device)->dev, data)')}`,
};
