"""What `import kntui` exports."""
