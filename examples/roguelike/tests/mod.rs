mod frames;
mod rules;
